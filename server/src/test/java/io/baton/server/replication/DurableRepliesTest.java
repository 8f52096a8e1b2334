package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What clients of a durable master are told, and when. */
class DurableRepliesTest {

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedNode master;
    private List<SimulatedNode> replicas;

    @BeforeEach
    void startGroup() {
        SimulatedGroup group = nodes.group()
                .sentinels(0)
                .durable()
                .serverConfig("replica-read-only no", "sync-timeout 60000")
                .start();
        master = group.servers().get(0);
        replicas = group.servers().subList(1, 3);
    }

    @Test
    void oneSlowMemberOfThreeIsNotWaitedFor() {
        replicas.get(0).freeze();

        master.must("SET", "key", "value");

        assertThat(replicas.get(1).must("GET", "key").text()).isEqualTo("value");
        assertThat(master.infoNumber("sync_committed_offset")).isPositive();
    }

    @Test
    void everyReplyThatShowsAWriteWaitsForTheMajority() {
        Map<SimulatedConnection, String> waiting = exposeWrites();

        replicas.get(0).thaw();

        waiting.forEach((client, shows) -> assertThat(client.read().toString()).contains(shows));
    }

    @Test
    void withoutAMajorityNoneOfThemIsGiven() {
        Map<SimulatedConnection, String> waiting = exposeWrites();

        master.must("CONFIG", "SET", "sync-timeout", "1");

        assertThat(waiting.keySet().stream().map(client -> client.read().text().split(" ", 2)[0]))
                .containsExactly(
                        "UNCONFIRMED",
                        "UNCONFIRMED",
                        "UNCONFIRMED",
                        "UNCONFIRMED",
                        "NOMAJORITY",
                        "NOMAJORITY",
                        "NOMAJORITY");
        assertThat(master.call("SET", "later", "x").text())
                .startsWith("NOMAJORITY")
                .endsWith("was not applied.");
        assertThat(master.call("GET", "key").text()).startsWith("NOMAJORITY");
        assertThat(master.info("sync_problem"))
                .contains("no majority", replicas.get(0).address().toString());

        replicas.get(1).thaw();
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("MGET", "key", "later").toString()).isEqualTo("[\"value\", null_bulk]");
    }

    @Test
    void aPipelineGetsOneReplyForEachCommandInOrder() {
        master.must("CONFIG", "SET", "sync-timeout", "300");
        replicas.forEach(SimulatedNode::freeze);
        SimulatedConnection client = master.connect();

        client.sendRaw(
                "ECHO first\r\nSET a 1\r\nSET b 2\r\nECHO between\r\nGET a\r\nMULTI\r\nINCR a\r\nEXEC\r\nECHO last\r\n");

        assertThat(Stream.generate(() -> client.read().text().split(" ", 2)[0]).limit(9))
                .containsExactly(
                        "first",
                        "UNCONFIRMED",
                        "UNCONFIRMED",
                        "between",
                        "NOMAJORITY",
                        "OK",
                        "QUEUED",
                        "UNCONFIRMED",
                        "last");
    }

    @Test
    void heldRepliesAreBounded() {
        String megabyte = "x".repeat(1 << 20);
        master.must("SET", "large", megabyte);
        replicas.forEach(SimulatedNode::freeze);
        SimulatedConnection client = master.connect();

        client.sendRaw("SET key value\r\n" + "STRLEN large\r\nGET large\r\n".repeat(36));
        master.awaitInfo("blocked_clients", "1");

        assertThat(master.infoNumber("sync_held_reply_bytes")).isBetween(32L << 20, 34L << 20);
        replicas.get(0).thaw();
        assertThat(client.read().text()).isEqualTo("OK");
        for (int i = 0; i < 36; i++) {
            assertThat(client.read().number()).isEqualTo(megabyte.length());
            assertThat(client.readLine()).isEqualTo("$" + megabyte.length());
            client.readRaw(megabyte.length() + 2);
        }
        assertThat(master.infoNumber("sync_held_reply_bytes")).isZero();
    }

    @Test
    void aScriptThatIsSetAsideIsHeldToo() {
        master.must("CONFIG", "SET", "sync-timeout", "200", "busy-reply-threshold", "10");
        replicas.forEach(SimulatedNode::freeze);

        Resp reply =
                master.call("EVAL", "redis.call('incr','a') redis.call('incr','a') for i=1,3e7 do end return 1", "0");

        assertThat(reply.text()).startsWith("UNCONFIRMED");
    }

    @Test
    void aMemberTakesNoWritesOfItsOwn() {
        assertThat(replicas.get(0).call("SET", "key", "value").text()).startsWith("READONLY");
    }

    @Test
    void badInputIsRefused() {
        assertThat(master.call("CONFIG", "SET", "sync-members", "a:1 b").text()).contains("\"b\" is not host:port");
        assertThat(master.call("CONFIG", "SET", "sync-members", "a:1 A:1").text())
                .contains("named twice");
        assertThat(master.call("DURABLE", "FENCE", "-1").text()).contains("not an epoch");
        assertThat(master.call("DURABLE", "OVERRIDE").text()).contains("nothing to override");
        master.must("SET", "key", "value");
    }

    /** Freezes the replicas and writes. Returns clients that wait, the writers first, each with part of its reply. */
    private Map<SimulatedConnection, String> exposeWrites() {
        SimulatedConnection blocked = master.connect();
        blocked.send("BLPOP", "list", "0");
        master.awaitInfo("blocked_clients", "1");
        SimulatedConnection transaction = master.connect();
        transaction.must("MULTI");
        transaction.must("RPUSH", "list", "element");
        SimulatedConnection watcher = master.connect();
        watcher.must("WATCH", "key");
        watcher.must("MULTI");
        replicas.forEach(SimulatedNode::freeze);

        Map<SimulatedConnection, String> waiting = new LinkedHashMap<>();
        waiting.put(held(master.connect(), "SET", "key", "value"), "OK");
        waiting.put(held(transaction, "EXEC"), "1");
        waiting.put(blocked, "element");
        waiting.put(held(master.connect(), "EVAL", "return redis.call('incrby', 'counter', 7)", "0"), "7");
        waiting.put(held(master.connect(), "GET", "key"), "value");
        waiting.put(held(master.connect(), "EVAL", "return redis.call('get', 'key')", "0"), "value");
        waiting.put(held(watcher, "EXEC"), "null");
        return waiting;
    }

    private SimulatedConnection held(SimulatedConnection client, String... command) {
        long before = master.infoNumber("sync_held_reply_bytes");
        client.send(command);
        nodes.await(() -> master.infoNumber("sync_held_reply_bytes") > before);
        return client;
    }
}
