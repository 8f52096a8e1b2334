package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Switching durable mode on and off, and changing the members, in a group that serves. */
class DurableMembershipTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void theModeIsSwitchedOnAndAMemberReplacedWhileServing() {
        List<SimulatedNode> three = nodes.group()
                .sentinels(0)
                .serverConfig("sync-timeout 30000")
                .start()
                .servers();
        SimulatedNode master = three.get(0);
        SimulatedConnection client = master.connect();
        client.must("INCR", "counter");
        assertThat(master.info()).doesNotContainKey("sync_members");

        three.forEach(server -> setMembers(server, three));
        assertThat(client.must("INCR", "counter").number()).isEqualTo(2);
        assertThat(master.info("sync_state")).isEqualTo("leading");

        SimulatedNode fourth = nodes.newServer("replicaof " + master.host() + " " + master.port());
        List<SimulatedNode> four = List.of(master, three.get(1), three.get(2), fourth);
        List<SimulatedNode> replaced = List.of(master, three.get(1), fourth);
        fourth.configure("sync-members " + SimulatedGroup.membersOf(four))
                .start()
                .awaitLog("The lists disagree");
        assertThat(master.call("CONFIG", "SET", "sync-members", SimulatedGroup.membersOf(replaced))
                        .text())
                .contains("one member at a time");

        for (List<SimulatedNode> members : List.of(four, replaced)) {
            setMembers(master, members);
            client.must("INCR", "counter");
            nodes.eventually(
                    () -> assertThat(fourth.info("sync_members").split(",", -1)).hasSameSizeAs(members));
        }
        assertThat(fourth.must("CONFIG", "GET", "sync-members").get(1).text().split(" ", -1))
                .containsExactlyInAnyOrder(SimulatedGroup.membersOf(replaced).split(" ", -1));
        three.get(1).kill();
        assertThat(client.must("INCR", "counter").number()).isEqualTo(5);
        assertThat(fourth.must("GET", "counter").number()).isEqualTo(5);

        fourth.kill();
        setMembers(master, List.of());
        assertThat(client.must("INCR", "counter").number()).isEqualTo(6);
    }

    private static void setMembers(SimulatedNode server, List<SimulatedNode> members) {
        server.must("CONFIG", "SET", "sync-members", SimulatedGroup.membersOf(members));
    }
}
