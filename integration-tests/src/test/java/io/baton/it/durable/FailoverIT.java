package io.baton.it.durable;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Who may become the master of a durable group. */
class FailoverIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void sentinelsFenceAMajorityOrPromoteNobody() {
        Group group = nodes.group().sentinels(BATON).quorum(1).durable().start();
        Node sentinel = group.sentinels().get(0);
        group.master().must("SET", "key", "value");

        Node first = group.master();
        sentinel.must("SENTINEL", "FAILOVER", Group.NAME);
        Node second = group.awaitFailoverFrom(first);
        group.replicas().forEach(replica -> replica.awaitInfo("sync_state", "following"));
        second.must("APPEND", "key", "!");
        assertThat(sentinel.log()).contains("+fenced");

        Node survivor = group.replicas().get(0);
        Node frozen = group.replicas().get(1);
        frozen.freeze();
        second.kill();
        Node.eventually()
                .untilAsserted(() -> assertThat(
                                sentinel.must("SENTINEL", "DOCTOR", Group.NAME).toString())
                        .contains("is down for", "No majority of the members"));
        assertThat(survivor.info("role")).isEqualTo("slave");

        frozen.thaw();
        Node third = group.awaitFailoverFrom(second);
        third.awaitInfo("sync_state", "leading");
        assertThat(third.must("GET", "key").text()).isEqualTo("value!");

        Node last = third == survivor ? frozen : survivor;
        third.kill();
        last.must("DURABLE", "OVERRIDE");
        assertThat(group.awaitFailoverFrom(third)).isSameAs(last);
        Node.eventually().untilAsserted(() -> last.must("SET", "more", "value"));
        assertThat(last.must("GET", "key").text()).isEqualTo("value!");
        assertThat(last.log()).contains("OVERRIDE: this server leads");
    }

    @Test
    void aPromotionByHandTakesNoWritesUnlessItIsSafe() {
        List<Node> servers = nodes.group()
                .sentinels()
                .durable()
                .serverConfig("sync-timeout 1000")
                .start()
                .servers();
        Node behind = servers.get(1);
        Node ahead = servers.get(2);
        behind.must("REPLICAOF", "NO", "ONE");
        servers.get(0).must("SET", "key", "value");
        servers.get(0).kill();

        ahead.must("REPLICAOF", Node.HOST, behind.portText());

        assertThat(behind.call("SET", "key", "other").text()).startsWith("NOMAJORITY");
        assertThat(behind.call("GET", "key").text()).startsWith("NOMAJORITY");
        behind.awaitLog("lacks writes that " + Node.HOST + ":" + ahead.port());

        assertThat(behind.call("PING").text())
                .as("what makes any sentinel fail over again")
                .startsWith("FENCED");

        ahead.must("REPLICAOF", "NO", "ONE");
        behind.must("REPLICAOF", Node.HOST, ahead.portText());
        ahead.awaitInfo("sync_state", "leading");
        assertThat(ahead.must("GET", "key").text()).isEqualTo("value");

        ahead.must("FAILOVER");
        behind.awaitInfo("sync_state", "leading");
        assertThat(behind.must("GET", "key").text()).isEqualTo("value");
    }

    @Test
    void aGroupRestartsByItselfOnlyWithAllThatItAcknowledged() {
        List<Node> servers = nodes.group()
                .sentinels()
                .durable()
                .serverConfig("appendonly yes", "appendfsync always")
                .start()
                .servers();
        Node master = servers.get(0);
        master.must("RPUSH", "list", "a");
        servers.forEach(server -> server.must("BGREWRITEAOF"));
        servers.forEach(server -> server.awaitInfo("aof_rewrite_in_progress", "0"));

        servers.forEach(Node::kill);
        startAll(servers, "appendfsync everysec");
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("RPUSH", "list", "b").number()).isEqualTo(2);

        servers.forEach(server -> server.awaitInfo("sync_data_epoch", master.info("sync_epoch")));
        servers.forEach(Node::terminate);
        startAll(servers, "sync-timeout 1000");
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("RPUSH", "list", "c").number()).isEqualTo(3);

        servers.forEach(Node::kill);
        startAll(servers);
        assertThat(master.call("RPUSH", "list", "d").text()).startsWith("NOMAJORITY");
        assertThat(master.info("sync_problem")).contains("restarted without all that it had acknowledged");

        master.must(("DURABLE OVERRIDE " + Group.membersOf(servers)).split(" ", -1));
        master.awaitInfo("sync_state", "leading");
        assertThat(master.must("LRANGE", "list", "0", "-1").texts()).containsExactly("a", "b", "c");
    }

    private static void startAll(List<Node> servers, String... lines) {
        servers.forEach(server -> server.configure(lines).launch());
        servers.forEach(Node::awaitReady);
    }
}
