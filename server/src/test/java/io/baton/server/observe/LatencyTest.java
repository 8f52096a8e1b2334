package io.baton.server.observe;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The latency monitor and the histograms see slow commands. */
class LatencyTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aStallIsRecordedAsLatency() {
        SimulatedNode node = nodes.server();
        node.must("CONFIG", "SET", "latency-monitor-threshold", "100");
        node.must("DEBUG", "SLEEP", "0.15");

        assertThat(node.must("LATENCY", "HISTORY", "command").get(0).get(1).number())
                .isGreaterThanOrEqualTo(150);
        assertThat(node.must("LATENCY", "HISTOGRAM", "debug").get(1).get(1).number())
                .isEqualTo(1);
        assertThat(node.must("INFO", "latencystats").text()).contains("latency_percentiles_usec_debug:p50=");
    }

    @Test
    void aSlowDiskIsRecordedAsLatency() {
        SimulatedNode node = nodes.server("appendonly yes", "latency-monitor-threshold 100");
        node.must("DEBUG", "AOF-FLUSH-SLEEP", "150000");
        node.must("SET", "k", "v");

        assertThat(node.must("LATENCY", "HISTORY", "aof-write").get(0).get(1).number())
                .isGreaterThanOrEqualTo(150);
    }

    @Test
    void evictionAndExpiryAreRecordedAsLatency() {
        SimulatedNode node = nodes.server("latency-monitor-threshold 1");
        node.must("EVAL", "for i = 1, 5000 do redis.call('set', i, i, 'px', 50) end", "0");
        node.awaitInfo("expired_keys", "5000");
        node.must("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory-eviction-tenacity", "99");
        node.must("DEBUG", "POPULATE", "5000");
        node.must("CONFIG", "SET", "maxmemory", "1");
        node.awaitInfo("evicted_keys", "5000");

        assertThat(node.must("LATENCY", "DOCTOR").text()).contains("expire-cycle: ", "eviction-cycle: ");
    }
}
