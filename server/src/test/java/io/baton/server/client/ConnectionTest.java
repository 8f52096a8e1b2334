package io.baton.server.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.RespConversation;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whom a server listens to, and how their requests may arrive. */
class ConnectionTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aPipelineMayArriveAByteAtATime() {
        String pipeline = RespConversation.encode(List.of("SET", "k", "a\r\nb")) + "\r\n*0\r\nGET k\n"
                + RespConversation.encode(List.of("QUIT"));

        assertThat(transcriptByteByByte(nodes.server(), pipeline)).isEqualTo("+OK\r\n$4\r\na\r\nb\r\n+OK\r\n");
    }

    @Test
    void protectedModeRefusesOtherHostsUntilItIsOff() {
        SimulatedNode node = nodes.server("protected-mode yes");

        assertThat(pingFrom("127.0.0.2", node)).startsWith("-DENIED Redis is running in protected mode");
        node.must("CONFIG", "SET", "protected-mode", "no");
        assertThat(pingFrom("127.0.0.2", node)).startsWith("+PONG");
    }

    private static String pingFrom(String source, SimulatedNode node) {
        try (SimulatedConnection client = node.connectFrom(source)) {
            client.sendRaw("PING\r\n");
            return client.readLine();
        }
    }

    /** Everything that the node says until it closes the connection. */
    private String transcriptByteByByte(SimulatedNode node, String input) {
        SimulatedConnection client = node.connect();
        for (char next : input.toCharArray()) {
            client.sendRaw(String.valueOf(next));
            nodes.advance(Duration.ofMillis(5));
        }
        var transcript = new StringBuilder();
        while (!client.isClosedByServer()) {
            transcript.append(client.readRaw(1));
        }
        return transcript.toString();
    }
}
