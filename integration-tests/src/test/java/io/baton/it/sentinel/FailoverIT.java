package io.baton.it.sentinel;

import static io.baton.it.harness.Group.NAME;
import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.HOST;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Tools;
import io.baton.server.harness.Resp;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisSentinelPool;

class FailoverIT {
    private static final String PYTHON_WRITER = """
            import sys, time, redis, redis.sentinel
            sentinels = [(sys.argv[1], int(port)) for port in sys.argv[3:]]
            master = redis.sentinel.Sentinel(sentinels, socket_timeout=1).master_for(sys.argv[2])
            while True:
                try:
                    master.incr("python")
                except (redis.ConnectionError, redis.TimeoutError):
                    pass
                time.sleep(0.02)
            """;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    @SuppressWarnings("deprecation") // The pool is what applications in the field use.
    void clientsGoOnWritingWhenTheMasterIsKilled() {
        Group group = nodes.group().start();
        Node old = group.master();
        var events = new Events(group.sentinels().get(0));
        List<String> ports = group.sentinels().stream().map(Node::portText).toList();
        var pool = new JedisSentinelPool(
                NAME, ports.stream().map(port -> HOST + ":" + port).collect(Collectors.toSet()));
        nodes.afterTest(pool::close);
        RedisURI.Builder uri = RedisURI.builder().withSentinelMasterId(NAME).withTimeout(Duration.ofSeconds(20));
        group.sentinels().forEach(sentinel -> uri.withSentinel(HOST, sentinel.port()));
        RedisClient lettuce = RedisClient.create(uri.build());
        nodes.afterTest(lettuce::shutdown);
        var lettuceCommands = lettuce.connect().sync();
        List<String> python =
                new ArrayList<>(List.of(Tools.pythonWithRedis().toString(), "-c", PYTHON_WRITER, HOST, NAME));
        python.addAll(ports);
        nodes.spawn(new ProcessBuilder(python));
        incrementThrough(pool);
        lettuceCommands.incr("lettuce");
        eventually().until(() -> !old.must("GET", "python").isNull());
        group.replicas().forEach(replica -> replica.awaitSyncWith(old));

        old.kill();

        Node master = group.awaitFailoverFrom(old);
        assertThat(events.next("+switch-master"))
                .isEqualTo(String.join(" ", NAME, HOST, old.portText(), HOST, master.portText()));
        assertThat(eventually().ignoreExceptions().until(() -> incrementThrough(pool), count -> true))
                .isEqualTo(2);
        assertThat(eventually().ignoreExceptions().until(() -> lettuceCommands.incr("lettuce"), count -> true))
                .isEqualTo(2);
        long pythonWrites = master.must("GET", "python").number();
        eventually().until(() -> master.must("GET", "python").number() > pythonWrites);

        group.replicas().stream().filter(Node::isAlive).forEach(replica -> replica.awaitSyncWith(master));
        assertThat(master.info()).containsEntry("sync_partial_ok", "1").containsEntry("sync_full", "0");

        old.start().awaitSyncWith(master);
        assertThat(old.must("GET", "jedis").text()).isEqualTo("2");
    }

    @Test
    void redissSentinelsFailOverBatonsServers() {
        assertThat(survivorOfCrash(nodes.group().sentinels(REDIS, REDIS, REDIS).start()))
                .isEqualTo("value");
    }

    @Test
    void batonsSentinelsFailOverRedissServers() {
        assertThat(survivorOfCrash(nodes.group().servers(REDIS, REDIS, REDIS).start()))
                .isEqualTo("value");
    }

    /** With two sentinels each needs the other's vote, and only the one whose quorum can be met asks for it. */
    @ParameterizedTest
    @EnumSource(Implementation.class)
    void mixedSentinelsElectOneLeader(Implementation leader) {
        Group group = nodes.group()
                .servers(REDIS, REDIS)
                .sentinels(leader, leader == BATON ? REDIS : BATON)
                .start();
        Node voter = group.sentinels().get(1);
        voter.must("SENTINEL", "SET", NAME, "quorum", "3");

        assertThat(survivorOfCrash(group)).isEqualTo("value");

        group.sentinels().get(0).awaitLog("+elected-leader");
        voter.awaitLog("+config-update-from");
        assertThat(voter.log()).contains("+vote-for-leader").doesNotContain("+elected-leader");
    }

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void handoverKeepsEveryAcknowledgedWriteAndDropsTheClients(Implementation servers) {
        Group group = nodes.group()
                .servers(servers, servers, servers)
                .sentinels(BATON)
                .quorum(1)
                .start();
        Node old = group.master();
        Node target = group.servers().get(2);
        RespClient writer = old.connect();
        writer.must("INCR", "count");
        CompletableFuture<Long> acknowledged = CompletableFuture.supplyAsync(() -> incrementUntilDisconnected(writer));

        group.sentinels().get(0).must("SENTINEL", "FAILOVER", NAME, "COORDINATED", "TO", HOST, target.portText());

        assertThat(group.awaitFailoverFrom(old)).isSameAs(target);
        eventually().until(acknowledged::isDone);
        assertThat(target.must("GET", "count").number()).isGreaterThanOrEqualTo(acknowledged.join());
        group.replicas().forEach(replica -> replica.awaitSyncWith(target));
    }

    @Test
    void leaderThatCrashesIsSucceededLongBeforeTheFailoverTimeout() {
        Group group = nodes.group()
                .servers(REDIS, REDIS)
                .sentinelConfig(
                        "sentinel failover-timeout " + NAME + " 600000",
                        "sentinel refused-down-after-milliseconds " + NAME + " 100")
                .start();
        Node old = group.master();
        Node firstInLine = Collections.min(
                group.sentinels(),
                Comparator.comparing(each -> each.must("SENTINEL", "MYID").text()));
        group.sentinels()
                .forEach(each -> each.must("SENTINEL", "SET", NAME, "quorum", each == firstInLine ? "2" : "4"));
        firstInLine.must("SENTINEL", "SIMULATE-FAILURE", "crash-after-promotion");

        old.kill();
        assertThat(firstInLine.awaitExit()).isEqualTo(99);
        group.sentinels().stream()
                .filter(Node::isAlive)
                .forEach(each -> each.must("SENTINEL", "SET", NAME, "quorum", "2"));

        assertThat(group.awaitFailoverFrom(old).info("role")).isEqualTo("master");
    }

    private static String survivorOfCrash(Group group) {
        Node old = group.master();
        old.must("SET", "key", "value");
        group.replicas().forEach(replica -> replica.awaitSyncWith(old));
        old.kill();
        Node master = group.awaitFailoverFrom(old);
        master.must("SET", "later", "value");
        group.replicas().stream().filter(Node::isAlive).forEach(replica -> replica.awaitSyncWith(master));
        return master.must("GET", "key").text();
    }

    @SuppressWarnings("deprecation")
    private static long incrementThrough(JedisSentinelPool pool) {
        try (Jedis jedis = pool.getResource()) {
            return jedis.incr("jedis");
        }
    }

    private static long incrementUntilDisconnected(RespClient writer) {
        long acknowledged = 1;
        try {
            while (true) {
                Resp reply = writer.call("INCR", "count");
                acknowledged = reply.isError() ? acknowledged : reply.number();
            }
        } catch (UncheckedIOException disconnected) {
            return acknowledged;
        }
    }
}
