package io.baton.server.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Keys expire without being asked for. */
class ExpiryTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void keysExpireUnaskedButNotDuringAPause() {
        SimulatedNode node = nodes.server("notify-keyspace-events Ex");
        try (SimulatedConnection listener = node.connect();
                SimulatedConnection client = node.connect();
                SimulatedConnection writer = node.connect()) {
            listener.must("SUBSCRIBE", "__keyevent@0__:expired");
            client.must("MULTI");
            client.must("SET", "key", "value", "PX", "1");
            client.must("CLIENT", "PAUSE", "600000", "WRITE");
            client.must("EXEC");
            writer.send("SET", "held", "value");
            node.awaitInfo("blocked_clients", "1");
            nodes.await(() -> client.call("GET", "key").isNull());
            assertThat(client.call("DBSIZE").number()).isEqualTo(1);

            client.must("CLIENT", "UNPAUSE");

            assertThat(writer.read().text()).isEqualTo("OK");
            assertThat(listener.read().get(2).text()).isEqualTo("key");
        }
    }
}
