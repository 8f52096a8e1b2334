package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a restarted master does when no sentinel is left to tell it its role. */
class GuardsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedGroup group;
    private SimulatedNode master;

    @BeforeEach
    void startGroup() {
        group = nodes.group().servers(2).sentinels(1).start();
        master = group.servers().get(0);
        nodes.await(() -> master.read(master.stateFile()).contains("replica \""));
        master.must("SET", "key", "precious");
        group.servers().get(1).awaitSyncWith(master);
    }

    @Test
    void masterWhoseGroupIsGoneComesUpByItself() {
        group.sentinels().forEach(SimulatedNode::kill);
        group.servers().forEach(SimulatedNode::kill);

        master.configure("fence-timeout 1500").start();

        assertThat(master.call("SET", "key", "new").text()).isEqualTo("OK");
        master.awaitLog("fence-timeout");
    }

    @Test
    void operatorOverrulesAMasterThatIsBehind() {
        group.sentinels().forEach(SimulatedNode::kill);
        master.kill();
        master.launch();
        nodes.await(() -> master.call("PING").text().startsWith("FENCED"));
        assertThat(master.call("SET", "key", "new").text()).startsWith("FENCED");

        master.must("REPLICAOF", "NO", "ONE");
        master.must("SET", "key", "new");

        awaitEqual(master, group.servers().get(1));
    }

    private static void awaitEqual(SimulatedNode master, SimulatedNode replica) {
        replica.awaitSyncWith(master);
        assertThat(contents(replica)).isEqualTo(contents(master));
    }

    private static Map<String, String> contents(SimulatedNode server) {
        Map<String, String> contents = new HashMap<>();
        try (SimulatedConnection client = server.connect()) {
            for (String database : List.of("0", "5")) {
                client.must("SELECT", database);
                List<String> keys = client.must("KEYS", "*").texts();
                keys.forEach(key -> client.send("GET", key));
                keys.forEach(
                        key -> contents.put(database + "/" + key, client.read().text()));
            }
        }
        return contents;
    }
}
