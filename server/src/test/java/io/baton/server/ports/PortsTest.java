package io.baton.server.ports;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What clients hear when the ports have just opened, and when they ask for others. */
class PortsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @ParameterizedTest
    @CsvSource({"20000, OK", "2000000, LOADING"})
    @SuppressWarnings("FutureReturnValueIgnored") // The client does not wait for the start.
    void aShortLoadIsWaitedFor(int microsPerKey, String answer) {
        SimulatedNode node = nodes.server("key-load-delay " + microsPerKey);
        node.must("DEBUG", "POPULATE", "10");
        node.shutDown("SAVE");

        node.launch();
        node.awaitLog("Loading DB in memory");

        assertThat(node.call("SET", "k", "v").text()).startsWith(answer);
    }

    @Test
    void anImmutableOptionOfBatonsOwnTakesTheValueThatItHas() {
        SimulatedNode node = nodes.server();

        assertThat(node.call("CONFIG", "SET", "http-port", "0").text()).isEqualTo("OK");
        assertThat(node.call("CONFIG", "SET", "http-port", "80").text()).contains("immutable");
    }
}
