package io.baton.it.differential;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What takes several blocked clients, the passing of time, or a replica. */
class BlockingIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    private Node master;

    @BeforeEach
    void startMaster() {
        master = nodes.server(BATON);
    }

    @Test
    void clientsAreServedInOrderAndARedisReplicaFollows() {
        Node replica = syncedReplica();
        RespClient first = blocked("BLPOP other list 0");
        RespClient mover = blocked("BLMOVE list moved LEFT RIGHT 0");
        RespClient many = blocked("BLMPOP 0 1 list RIGHT COUNT 2");
        RespClient chained = blocked("BRPOPLPUSH moved final 0");
        RespClient lowest = blocked("BZPOPMIN scores 0");
        RespClient highest = blocked("BZMPOP 0 1 scores MAX COUNT 2");

        master.must(words("RPUSH list a b c d e"));
        master.must(words("ZADD scores 1 a 2 b 3 c 4 d"));

        assertThat(answer(first)).isEqualTo("list a");
        assertThat(answer(mover)).isEqualTo("b");
        assertThat(answer(many)).isEqualTo("list e d");
        assertThat(answer(chained)).isEqualTo("b");
        assertThat(answer(lowest)).isEqualTo("scores a 1");
        assertThat(answer(highest)).isEqualTo("scores d 4 c 3");
        replica.awaitSyncWith(master);
        assertThat(replica.must(words("LRANGE final 0 -1")).texts()).containsExactly("b");
        assertThat(replica.must("DEBUG", "DIGEST")).isEqualTo(master.must("DEBUG", "DIGEST"));
    }

    @Test
    void consumerGroupsLookTheSameOnARedisReplica() {
        Node replica = syncedReplica();
        master.must(words("XGROUP CREATE stream group $ MKSTREAM"));
        RespClient waiting = blocked("XREADGROUP GROUP group early BLOCK 0 STREAMS stream >");
        IntStream.rangeClosed(1, 6).forEach(id -> master.must(words("XADD stream " + id + " field value")));
        assertThat(answer(waiting)).isEqualTo("stream 1-0 field value");

        for (String command : List.of(
                "XREADGROUP GROUP group late COUNT 3 STREAMS stream >",
                "XREADGROUP GROUP group careless COUNT 1 NOACK STREAMS stream >",
                "XREADGROUP GROUP group late STREAMS stream 0",
                "XCLAIM stream group other 0 2 IDLE 5000",
                "XDEL stream 3",
                "XAUTOCLAIM stream group early 0 3")) {
            master.must(words(command));
            replica.awaitSyncWith(master);
            assertThat(groupsOn(replica)).as("after %s", command).isEqualTo(groupsOn(master));
        }
    }

    @Test
    void waitsEndWithTheirTimeoutOrADemotion() {
        List<String> commands = List.of("BLPOP list %s", "BZPOPMAX scores %s", "XREAD BLOCK %s STREAMS stream $");
        for (String command : commands) {
            assertThat(master.call(words(command.formatted(command.startsWith("X") ? "20" : "0.02")))
                            .isNull())
                    .isTrue();
        }
        List<RespClient> clients = commands.stream()
                .map(command -> blocked(command.formatted("0")))
                .toList();

        master.must("REPLICAOF", Node.HOST, Integer.toString(nodes.freePort()));

        assertThat(clients).allSatisfy(client -> assertThat(answer(client)).startsWith("UNBLOCKED force unblock"));
    }

    private Node syncedReplica() {
        Node replica = nodes.replicaOf(master, REDIS);
        replica.awaitSyncWith(master);
        return replica;
    }

    private RespClient blocked(String command) {
        long before = master.infoNumber("blocked_clients");
        RespClient client = master.connect();
        client.send(words(command));
        master.awaitInfo("blocked_clients", Long.toString(before + 1));
        return client;
    }

    /** Delivery times included; a consumer's time of last contact is each node's own. */
    private static List<Resp> groupsOn(Node node) {
        Resp group = requireNonNull(
                        node.must(words("XINFO STREAM stream FULL")).map().get("groups"))
                .get(0);
        return List.of(
                node.must(words("XINFO GROUPS stream")),
                requireNonNull(group.map().get("pending")));
    }

    private static String answer(RespClient client) {
        return Likeness.leaves(client.read()).stream().map(Resp::text).collect(Collectors.joining(" "));
    }

    private static String[] words(String command) {
        return command.split(" ", -1);
    }
}
