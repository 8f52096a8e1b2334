package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whose hellos the guards believe. */
class HelloRightsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void onlyAUserWhoMayChangeTheRoleIsTakenForASentinel() {
        SimulatedNode server = nodes.server("user chatty on nopass &* +publish");
        SimulatedConnection chatty = server.connect();
        chatty.must("AUTH", "chatty", "any");
        String hello = "127.0.0.1,1," + "a".repeat(40) + ",0,%s," + server.host() + "," + server.port() + ",0";

        chatty.must("PUBLISH", "__sentinel__:hello", hello.formatted("forged"));
        server.must("PUBLISH", "__sentinel__:hello", hello.formatted("genuine"));

        nodes.eventually(() -> assertThat(server.read(server.stateFile())).contains("genuine"));
    }
}
