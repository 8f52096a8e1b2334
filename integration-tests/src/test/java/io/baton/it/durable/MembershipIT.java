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

/** Switching durable mode on in a group that serves, and that has a replica of Redis's. */
class MembershipIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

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
