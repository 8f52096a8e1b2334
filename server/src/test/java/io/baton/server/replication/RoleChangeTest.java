package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A watched server's role changes in one way, whoever asks. */
class RoleChangeTest extends WatchedServers {
    /** Who swaps the roles of the master and its first replica. */
    enum Way {
        FAILOVER,
        OPERATOR,
        SENTINEL,
        HELLO
    }

    @ParameterizedTest
    @EnumSource
    void newRolesAreStoredAndOldClientsDisconnected(Way way) {
        SimulatedConnection writer = master.connect();
        SimulatedConnection reader = first.connect();
        List.of(writer, reader).forEach(client -> client.must("PING"));

        swapRoles(way);
        advance(200);

        assertThat(master.read(master.configFile())).contains("replicaof " + first.host() + " 6379");
        assertThat(first.read(first.configFile())).doesNotContain("replicaof");
        assertThat(List.of(writer, reader)).allMatch(SimulatedConnection::isClosedByServer);
        assertThat(master.log()).contains("this server is now a replica of " + first.address());
    }

    @Test
    void failoverWithoutATargetPassesOverPriorityZero() {
        List.of(first, second).forEach(replica -> replica.must("CONFIG", "SET", "replica-priority", "0"));
        advance(1100);
        assertThat(master.call("FAILOVER").text()).contains("replica-priority 0");
        second.must("CONFIG", "SET", "replica-priority", "1");
        advance(1100);

        master.must("FAILOVER");

        master.awaitSyncWith(second);
    }

    @Test
    void roleIsOnDiskBeforeItsReplyLeaves() {
        first.must("REPLICAOF", "NO", "ONE");

        assertThat(first.read(first.configFile())).doesNotContain("replicaof");
    }

    @Test
    void fullDiskDoesNotStopAPromotion() {
        first.disk().setFull(true);

        PlayedSentinels.promote(first);

        assertThat(first.call("SET", "key", "new").text()).isEqualTo("OK");
        assertThat(first.log()).contains("Cannot store the new role");
        first.disk().setFull(false);
        nodes.eventually(() -> assertThat(first.read(first.configFile())).doesNotContain("replicaof"));
    }

    @Test
    void serverThatNoSentinelWatchedKeepsItsFileAndItsClients() {
        SimulatedNode alone = nodes.server();
        SimulatedConnection client = alone.connect();
        String file = alone.read(alone.configFile());

        alone.must("REPLICAOF", master.host(), master.portText());
        advance(200);

        assertThat(alone.read(alone.configFile())).isEqualTo(file);
        assertThat(client.call("PING").text()).isEqualTo("PONG");
    }

    private void swapRoles(Way way) {
        switch (way) {
            case FAILOVER -> master.must("FAILOVER", "TO", first.host(), first.portText());
            case OPERATOR -> {
                first.must("REPLICAOF", "NO", "ONE");
                master.must("REPLICAOF", first.host(), first.portText());
            }
            case SENTINEL -> {
                PlayedSentinels.promote(first);
                PlayedSentinels.point(master, first);
            }
            case HELLO -> {
                PlayedSentinels.promote(first);
                sentinels.hello(master, 0, 1, first.address(), 1);
            }
        }
    }
}
