package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Who may lead a durable group that has no sentinels. */
class DurableLeadershipTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aPromotionByHandTakesNoWritesUnlessItIsSafe() {
        List<SimulatedNode> servers = nodes.group()
                .sentinels(0)
                .durable()
                .serverConfig("sync-timeout 1000")
                .start()
                .servers();
        SimulatedNode behind = servers.get(1);
        SimulatedNode ahead = servers.get(2);
        behind.must("REPLICAOF", "NO", "ONE");
        servers.get(0).must("SET", "key", "value");
        servers.get(0).kill();
        // So that it cannot be copied.
        ahead.must("ACL", "SETUSER", "default", "-psync");
        ahead.must("REPLICAOF", behind.host(), behind.portText());

        assertThat(behind.call("SET", "key", "other").text()).startsWith("NOMAJORITY");
        assertThat(behind.call("GET", "key").text()).startsWith("NOMAJORITY");
        behind.awaitLog("lacks writes that " + ahead.address());

        nodes.eventually(() -> assertThat(behind.call("PING").text())
                .as("what makes any sentinel fail over again")
                .startsWith("FENCED"));
        ahead.must("ACL", "SETUSER", "default", "+psync");

        ahead.must("REPLICAOF", "NO", "ONE");
        behind.must("REPLICAOF", ahead.host(), ahead.portText());
        ahead.awaitInfo("sync_state", "leading");
        assertThat(ahead.must("GET", "key").text()).isEqualTo("value");

        ahead.must("FAILOVER");
        behind.awaitInfo("sync_state", "leading");
        assertThat(behind.must("GET", "key").text()).isEqualTo("value");
    }

    @Test
    void aGroupRestartsByItselfOnlyWithAllThatItAcknowledged() {
        List<SimulatedNode> servers = nodes.group()
                .sentinels(0)
                .durable()
                .serverConfig("appendonly yes", "appendfsync always")
                .start()
                .servers();
        SimulatedNode master = servers.get(0);
        master.must("RPUSH", "list", "a");
        servers.forEach(server -> server.must("BGREWRITEAOF"));
        servers.forEach(server -> server.awaitInfo("aof_rewrite_in_progress", "0"));

        servers.forEach(SimulatedNode::kill);
        startAll(servers, "appendfsync everysec");
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("RPUSH", "list", "b").number()).isEqualTo(2);

        servers.forEach(server -> server.awaitInfo("sync_data_epoch", master.info("sync_epoch")));
        servers.forEach(SimulatedNode::shutDown);
        startAll(servers, "sync-timeout 1000");
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("RPUSH", "list", "c").number()).isEqualTo(3);

        servers.forEach(SimulatedNode::kill);
        startAll(servers);
        assertThat(master.call("RPUSH", "list", "d").text()).startsWith("NOMAJORITY");
        assertThat(master.info("sync_problem")).contains("restarted without all that it had acknowledged");

        master.must(("DURABLE OVERRIDE " + SimulatedGroup.membersOf(servers)).split(" ", -1));
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("LRANGE", "list", "0", "-1").texts()).containsExactly("a", "b", "c");
    }

    private static void startAll(List<SimulatedNode> servers, String... lines) {
        servers.forEach(server -> server.configure(lines).launch());
        servers.forEach(SimulatedNode::awaitReady);
    }
}
