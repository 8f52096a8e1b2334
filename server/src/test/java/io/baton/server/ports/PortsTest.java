package io.baton.server.ports;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedSockets;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
    void theHttpPortOpensMovesAndCloses() {
        SimulatedNode node = nodes.server("rename-command SET PUT");
        SimulatedSockets sockets = node.platform().network();

        node.must("CONFIG", "SET", "http-port", "0");
        node.must("CONFIG", "SET", "http-port", "8080");
        assertThat(node.httpGet("/primary").status()).isEqualTo(200);
        node.must("CONFIG", "SET", "http-port", "8081");
        assertThat(List.of(sockets.servesHttp(8080), sockets.servesHttp(8081))).containsExactly(false, true);
        node.must("CONFIG", "SET", "http-port", "0");
        assertThat(sockets.servesHttp(8081)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http-port 6379", "http-port 8081 bind 192.0.2.1", "http-port 7000 port 7000"})
    void aRefusedMoveKeepsTheHttpPort(String changes) {
        SimulatedNode node = nodes.server("http-port 8080");

        assertThat(node.call(("CONFIG SET " + changes).split(" ", -1)).text()).startsWith("ERR CONFIG SET failed");

        assertThat(node.must("CONFIG", "GET", "http-port").get(1).text()).isEqualTo("8080");
        nodes.await(() -> node.platform().network().servesHttp(8080));
    }
}
