package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Limits on memory, for data and for clients. */
class MemoryIT {
    private static final String VALUE = "v".repeat(1000);
    private static final long LIMIT = 2_000_000;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aMonitorsLineThatTheHeapCannotHoldStopsNoTransaction() {
        Node node = nodes.newServer(BATON).withJavaOptions("-Xmx48m").start();
        try (RespClient monitor = node.connect();
                RespClient client = node.connect()) {
            monitor.must("MONITOR");
            client.must("MULTI");
            client.must("SET", "binary", "\1".repeat(8 << 20));
            client.must("SET", "last", "1");

            assertThat(client.must("EXEC").texts()).containsExactly("OK", "OK");
        }
    }

    @Test
    void everyPolicyKeepsToTheLimitAndItsReplicaFollows() {
        Node master = nodes.server(BATON, "maxmemory " + LIMIT, "maxmemory-eviction-tenacity 100");
        Node replica = nodes.replicaOf(master, REDIS);
        for (String policy : List.of(
                "volatile-lru",
                "volatile-lfu",
                "volatile-random",
                "volatile-ttl",
                "allkeys-lru",
                "allkeys-lfu",
                "allkeys-random")) {
            master.must("FLUSHALL");
            master.must("CONFIG", "SET", "maxmemory-policy", policy);
            try (RespClient client = master.connect()) {
                IntStream.range(0, 300).forEach(i -> client.must("SET", "lasting" + i, VALUE));
                IntStream.range(0, 3000)
                        .forEach(i -> client.must("SET", "passing" + i, VALUE, "EX", "" + (10_000 + i)));
                assertThat(client.must("KEYS", "lasting*").elements().size() == 300)
                        .as(policy)
                        .isEqualTo(policy.startsWith("volatile"));
                assertThat(client.must("EXISTS", "passing0", "passing500").number() == 0 || !policy.endsWith("ttl"))
                        .isTrue();
            }
            assertThat(master.infoNumber("used_memory_dataset")).as(policy).isBetween(LIMIT * 3 / 4, LIMIT);
            eventually().until(() -> replica.call("DEBUG", "DIGEST").equals(master.call("DEBUG", "DIGEST")));
        }
    }

    @Test
    void aNodeThatRunsOutOfMemoryAnswersOomAndLives() {
        Node node = nodes.newServer(BATON)
                .withJavaOptions("-XX:MaxDirectMemorySize=48m")
                .start();
        Resp reply;
        int written = 0;
        try (RespClient client = node.connect()) {
            do {
                reply = client.call("SET", "key" + written++, VALUE.repeat(50));
            } while (!reply.isError());
        }

        assertThat(reply.text()).startsWith("OOM");
        assertThat(node.call("DBSIZE").number()).isEqualTo(written - 1);
        node.must("FLUSHALL");
        eventually().until(() -> !node.call("SET", "key", VALUE.repeat(50)).isError());
    }

    @Test
    void clientsThatHoardAreDisconnectedWhileOthersAreServed() {
        Node node = nodes.server(BATON, "client-output-buffer-limit pubsub 1mb 0 0", "client-query-buffer-limit 1mb");
        try (RespClient deaf = node.connect();
                RespClient endless = node.connect();
                RespClient boastful = node.connect();
                RespClient publisher = node.connect()) {
            deaf.must("SUBSCRIBE", "news");
            boastful.sendRaw("*2\r\n$4\r\nECHO\r\n$500000000\r\n");
            endless.sendRaw("*2\r\n$4\r\nECHO\r\n$5000000\r\n" + "x".repeat(1_100_000));

            eventually()
                    .until(() -> IntStream.range(0, 100)
                                    .mapToLong(i -> publisher
                                            .must("PUBLISH", "news", VALUE.repeat(10))
                                            .number())
                                    .sum()
                            == 0);

            node.awaitLog("max query buffer length");
            assertThat(node.log()).contains("overcoming of output buffer limits");
            assertThat(node.infoNumber("used_memory")).isLessThan(1_000_000);
        }
    }

    @Test
    void memoryGoesBackToTheSystemAfterALargeValueAndSlowReaders() {
        Node node = nodes.server(BATON);
        long atStart = node.infoNumber("used_memory_rss");
        node.must("SET", "large", VALUE.repeat(5000));

        List<RespClient> readers = Stream.generate(node::connect).limit(40).toList();
        readers.forEach(reader -> reader.sendRaw("GET large\r\nGET large\r\n"));
        eventually().until(() -> node.infoNumber("used_memory") > 150_000_000);
        readers.forEach(RespClient::close);
        node.must("DEL", "large");

        eventually()
                .untilAsserted(
                        () -> assertThat(node.infoNumber("used_memory_rss")).isLessThan(atStart + 50_000_000));
    }

    @Test
    void tenThousandConnectionsAreServed() {
        Node node = nodes.server(BATON, "maxclients 10010", "tcp-backlog 4096");
        List<RespClient> clients = new ArrayList<>();
        nodes.afterTest(() -> clients.forEach(RespClient::close));
        for (int i = 0; i < 10_000; i++) {
            clients.add(node.connect());
            assertThat(clients.get(i).call("PING").text()).isEqualTo("PONG");
        }
        assertThat(node.infoNumber("connected_clients")).isGreaterThan(10_000);
        assertThat(node.infoNumber("used_memory_rss")).isLessThan(400_000_000);
    }
}
