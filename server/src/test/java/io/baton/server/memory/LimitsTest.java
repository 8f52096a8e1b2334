package io.baton.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Limits on memory, for data and for clients. */
class LimitsTest {
    private static final String VALUE = "v".repeat(1000);
    private static final long LIMIT = 2_000_000;

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void keysThatAreUsedOftenOutlastTheOthers() {
        SimulatedNode node = nodes.server(
                "maxmemory " + LIMIT,
                "maxmemory-policy allkeys-lfu",
                "lfu-log-factor 0",
                "lfu-decay-time 0",
                "maxmemory-samples 10");
        try (SimulatedConnection client = node.connect()) {
            IntStream.range(0, 300).forEach(i -> client.must("SET", "hot" + i % 100, VALUE));
            IntStream.range(0, 5000).forEach(i -> client.must("SET", "cold" + i, VALUE));
            assertThat(client.must("KEYS", "hot*").elements()).hasSize(100);
            assertThat(client.must("OBJECT", "FREQ", "hot0").number()).isEqualTo(7);
        }
    }

    @Test
    void withoutEvictionWritesAreRefusedAndTheRestGoesOn() {
        SimulatedNode node = nodes.server();
        node.must("SET", "key", VALUE);
        node.must("CONFIG", "SET", "maxmemory", "1");

        assertThat(node.call("SET", "other", "1").text())
                .isEqualTo("OOM command not allowed when used memory > 'maxmemory'.");
        assertThat(node.call("GET", "key").text()).isEqualTo(VALUE);
        assertThat(node.call("DEL", "key").number()).isEqualTo(1);
    }

    @Test
    void theLargestClientGoesAtTheLimitForAllClients() {
        SimulatedNode node = nodes.server("maxmemory-clients 1mb");
        try (SimulatedConnection large = node.connect();
                SimulatedConnection small = node.connect()) {
            large.sendRaw("*2\r\n$4\r\nECHO\r\n$5000000\r\n" + "x".repeat(1_100_000));
            node.awaitInfo("evicted_clients", "1");
            assertThat(small.call("PING").text()).isEqualTo("PONG");
        }
    }
}
