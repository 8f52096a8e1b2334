package io.baton.it.durable;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Switching durable mode on and off, and changing the members, in a group that serves. */
class MembershipIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void theModeIsSwitchedOnAndAMemberReplacedWhileServing() {
        List<Node> three = nodes.group()
                .sentinels()
                .serverConfig("sync-timeout 30000")
                .start()
                .servers();
        Node master = three.get(0);
        RespClient client = master.connect();
        client.must("INCR", "counter");
        assertThat(master.info()).doesNotContainKey("sync_members");

        three.forEach(server -> setMembers(server, three));
        assertThat(client.must("INCR", "counter").number()).isEqualTo(2);
        assertThat(master.info("sync_state")).isEqualTo("leading");

        Node fourth = nodes.newServer(BATON, "replicaof " + Node.HOST + " " + master.port());
        List<Node> four = List.of(master, three.get(1), three.get(2), fourth);
        List<Node> replaced = List.of(master, three.get(1), fourth);
        fourth.configure("sync-members " + Group.membersOf(four)).start().awaitLog("The lists disagree");
        assertThat(master.call("CONFIG", "SET", "sync-members", Group.membersOf(replaced))
                        .text())
                .contains("one member at a time");

        for (List<Node> members : List.of(four, replaced)) {
            setMembers(master, members);
            client.must("INCR", "counter");
            Node.eventually()
                    .untilAsserted(() -> assertThat(fourth.info("sync_members").split(",", -1))
                            .hasSameSizeAs(members));
        }
        assertThat(fourth.must("CONFIG", "GET", "sync-members").get(1).text().split(" ", -1))
                .containsExactlyInAnyOrder(Group.membersOf(replaced).split(" ", -1));
        three.get(1).kill();
        assertThat(client.must("INCR", "counter").number()).isEqualTo(5);
        assertThat(fourth.must("GET", "counter").number()).isEqualTo(5);

        fourth.kill();
        setMembers(master, List.of());
        assertThat(client.must("INCR", "counter").number()).isEqualTo(6);
    }

    @Test
    void listsThatDisagreeFoundNoGroup() {
        Node master = nodes.server(BATON);
        Node replica = nodes.replicaOf(master, BATON);
        Node redis = nodes.replicaOf(master, REDIS);
        RespClient blocked = master.connect();
        String blockedId = blocked.must("CLIENT", "ID").text();
        blocked.send("BLPOP", "list", "0");
        master.awaitInfo("blocked_clients", "1");
        setMembers(replica, List.of(master, replica, redis));
        setMembers(master, List.of(master, replica));

        assertThat(master.call("SET", "key", "value").text()).startsWith("NOMAJORITY");
        master.must("CLIENT", "UNBLOCK", blockedId);
        assertThat(blocked.read().isError())
                .as("the answer to a client that blocked before the switch")
                .isTrue();
        master.awaitLog("the lists disagree: " + Node.HOST + ":" + replica.port());

        setMembers(replica, List.of(master, replica));
        master.awaitInfo("sync_state", "leading");
        master.must("SET", "key", "value");
        redis.awaitSyncWith(master);
        assertThat(redis.must("GET", "key").text()).isEqualTo("value");
    }

    private static void setMembers(Node server, List<Node> members) {
        server.must("CONFIG", "SET", "sync-members", Group.membersOf(members));
    }
}
