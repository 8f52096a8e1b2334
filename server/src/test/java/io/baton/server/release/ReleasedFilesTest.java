package io.baton.server.release;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import io.baton.replication.guard.GuardState;
import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that release 0.1.0 wrote open whole. The digests, ids and epochs are those that the release reported. */
class ReleasedFilesTest {
    private static final String HOST = "127.0.0.1";
    private static final String GROUP = "mymaster";
    private static final String DUMP_DIGEST = "6b7c0685c0e954ff566af30c02411929c9f6a8c2";
    private static final String GROUP_DIGEST = "f348640fb323c3fb8da63d2b73220332f0753872";
    private static final String MASTER_ID = "fa4cd4464731be4b5da127e9cb605dfa0ba1c7f0";

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aDumpGivesBackEveryValueAndLibrary() throws Exception {
        SimulatedNode server = standalone().start();

        assertThat(server.must("DEBUG", "DIGEST").text()).isEqualTo(DUMP_DIGEST);
        assertHasWhatDigestsLeaveOut(server, "1-1", "2-1");
    }

    @Test
    void aRewrittenConfigurationGivesBackItsOptionsAndUsers() throws Exception {
        SimulatedNode server = standalone().start();

        assertThat(server.must("CONFIG", "GET", "*").fields())
                .containsEntry("maxmemory", "104857600")
                .containsEntry("maxmemory-policy", "volatile-lru")
                .containsEntry("notify-keyspace-events", "xE")
                .containsEntry("masterauth", "two words")
                .containsEntry("save", "900 1")
                .containsEntry(
                        "client-output-buffer-limit", "normal 0 0 0 slave 268435456 67108864 60 pubsub 1048576 2048 3")
                .containsEntry("fence-timeout", "7000")
                .containsEntry("shutdown-on-sigterm", "nosave now");
        assertThat(server.must("ACL", "LIST").texts())
                .containsExactly(
                        "user app on #2bb80d537b1da3e38bd30361aa855686bde0eacd7162fef6a25fe97bf527a25b ~app:* resetchannels"
                                + " &news -@all +@read -keys (~own resetchannels -@all +set)",
                        "user default on nopass ~* &* +@all");
    }

    /** Each starts alone, so that it can have nothing from another member. */
    @ParameterizedTest
    @CsvSource({
        "17001, slave, bd14d87018efd745552970612987849ea130bacc",
        "17002, master, " + MASTER_ID,
        "17003, slave, 63cdd08d85f6bbebaecd1e8916d46cc07bdaa445"
    })
    void aDurableMemberKnowsItsDataItsPlaceAndItsPromise(int port, String role, String nodeId) throws Exception {
        SimulatedNode member = member(port).start();

        assertThat(member.info())
                .containsEntry("role", role)
                .containsEntry("baton_node_id", nodeId)
                .containsEntry("sync_members", "127.0.0.1:17001,127.0.0.1:17002,127.0.0.1:17003")
                .containsEntry("sync_epoch", "3")
                .containsEntry("sync_promised_epoch", "3")
                .containsEntry("sync_data_epoch", "3")
                .containsEntry("sync_data_offset", "24172");
        assertThat(member.must("DEBUG", "DIGEST").text()).isEqualTo(GROUP_DIGEST);
    }

    @Test
    void aWatchedMasterRemembersItsSentinelsAndReplicas() throws Exception {
        SimulatedNode master = member(17_002);
        List<String> stateLines = master.read(master.stateFile()).lines().toList();

        assertThat(GuardState.parse(stateLines))
                .isEqualTo(new GuardState(
                        MASTER_ID,
                        GROUP,
                        2,
                        2,
                        2,
                        true,
                        List.of(new Address(HOST, 17_003), new Address(HOST, 17_001)),
                        GuardState.Memory.NONE));
        assertThat(master.start().info("baton_fence")).isNotEmpty().isNotEqualTo("none");
    }

    @Test
    void aSentinelKnowsItsGroupBeforeAnyNodeAnswers() throws Exception {
        SimulatedNode sentinel = sentinel(27_001);
        List<String> released = sentinel.read(sentinel.configFile()).lines().toList();

        sentinel.start();

        assertThat(sentinel.must("SENTINEL", "MYID").text()).isEqualTo("a0d36564f63793b391519c11f1bd851fac81babe");
        assertThat(sentinel.must("SENTINEL", "MASTER", GROUP).fields())
                .containsEntry("port", "17002")
                .containsEntry("quorum", "2")
                .containsEntry("config-epoch", "2")
                .containsEntry("down-after-milliseconds", "4000");
        assertThat(known(sentinel, "REPLICAS"))
                .extracting(replica -> replica.get("name"))
                .containsExactlyInAnyOrder("127.0.0.1:17001", "127.0.0.1:17003");
        assertThat(known(sentinel, "SENTINELS"))
                .singleElement()
                .satisfies(peer -> assertThat(peer)
                        .containsEntry("port", "27002")
                        .containsEntry("runid", "3d15f2132d651bdc6af4ee0990aecd21cb02dc0b"));

        // The notes show in no reply. With the file gone, only the sentinel's memory can bring them back.
        sentinel.disk().delete(sentinel.configFile());
        sentinel.must("SENTINEL", "FLUSHCONFIG");
        assertThat(sentinel.read(sentinel.configFile()).lines())
                .containsAll(released.stream()
                        .filter(line -> line.matches("(sentinel|#baton-v1) .*"))
                        .toList())
                .contains("#baton-v1 elected mymaster 127.0.0.1 17002 2")
                .filteredOn(line -> line.startsWith("#baton-v1"))
                .hasSize(6);
    }

    @Test
    void theWholeGroupResumesAndFailsOverWithoutAnOperator() throws Exception {
        SimulatedNode master = member(17_002);
        List<SimulatedNode> replicas = List.of(member(17_001), member(17_003));
        SimulatedNode sentinel = sentinel(27_001);
        Stream.of(master, replicas.get(0), replicas.get(1), sentinel, sentinel(27_002))
                .forEach(SimulatedNode::start);

        master.awaitInfo("sync_state", "leading");
        master.awaitInfo("baton_fence", "none");
        assertThat(master.must("DEBUG", "DIGEST").text()).isEqualTo(GROUP_DIGEST);
        assertHasWhatDigestsLeaveOut(master, "2-1");
        assertThat(master.must("INCR", "counter").number()).isEqualTo(2);
        replicas.forEach(replica -> replica.awaitSyncWith(master));

        master.kill();

        nodes.eventually(() -> assertThat(replicas).anySatisfy(heir -> {
            assertThat(heir.info("sync_state")).isEqualTo("leading");
            assertThat(heir.must("GET", "counter").number()).isEqualTo(2);
        }));
    }

    private static void assertHasWhatDigestsLeaveOut(SimulatedNode server, String... pendingIds) {
        assertThat(server.must("PEXPIRETIME", "number").number()).isEqualTo(4_102_444_800_000L);
        assertThat(server.must("FCALL", "greet", "0", "you").text()).isEqualTo("hello you");
        assertThat(server.must("XINFO", "GROUPS", "stream").get(0).fields())
                .containsEntry("consumers", "2")
                .containsEntry("last-delivered-id", "2-1")
                .containsEntry("entries-read", "2");
        assertThat(server.must("XPENDING", "stream", "group", "-", "+", "10", "reader")
                        .elements())
                .extracting(entry -> entry.get(0).text())
                .containsExactly(pendingIds);
    }

    private static List<Map<String, String>> known(SimulatedNode sentinel, String kind) {
        return sentinel.must("SENTINEL", kind, GROUP).elements().stream()
                .map(Resp::fields)
                .toList();
    }

    private SimulatedNode standalone() throws IOException, URISyntaxException {
        return withFiles(nodes.newNode(new Address(HOST, 17_000), false), "standalone");
    }

    private SimulatedNode member(int port) throws IOException, URISyntaxException {
        return withFiles(nodes.newNode(new Address(HOST, port), false), "server-" + port);
    }

    private SimulatedNode sentinel(int port) throws IOException, URISyntaxException {
        return withFiles(nodes.newNode(new Address(HOST, port), true), "sentinel-" + port);
    }

    private static SimulatedNode withFiles(SimulatedNode node, String name) throws IOException, URISyntaxException {
        Path folder =
                Path.of(ReleasedFilesTest.class.getResource("0.1.0/" + name).toURI());
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path file : tree.filter(Files::isRegularFile).toList()) {
                node.write(folder.relativize(file), Files.readString(file, ISO_8859_1));
            }
        }
        return node;
    }
}
