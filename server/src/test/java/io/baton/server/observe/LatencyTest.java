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
}
