package io.baton.it.differential;

import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever the generator writes arrives unchanged, by the replication stream, by a full sync and by a dump. */
class CopiesIT {
    private static final Settings SETTINGS = Settings.fromProperties();

    @RegisterExtension
    final Nodes nodes = new Nodes();

    static Stream<Arguments> pairs() {
        Implementation subject = SETTINGS.subject();
        return Stream.of(Arguments.of(subject, subject), Arguments.of(subject, REDIS), Arguments.of(REDIS, subject));
    }

    @ParameterizedTest(name = "{0} to {1}")
    @MethodSource("pairs")
    void copiesHoldTheMastersData(Implementation from, Implementation to) throws IOException {
        Node sink = Settings.startReference(nodes);
        Node master = nodes.server(from);
        Node follower = nodes.replicaOf(master, to);
        Node latecomer = nodes.server(to);
        var side = new Side(master, 2, sink);
        var random = new Random(SETTINGS.seed());

        for (Family family : SETTINGS.families()) {
            // On every node, because the bytes of a HyperLogLog depend on where it turns dense.
            List.of(master, follower, latecomer).forEach(Vocabulary.pick(random, List.of(Limits.values()))::applyTo);
            var workload = new Workload(family, SETTINGS.families(), SETTINGS.seed());
            write(side, workload);
            // A promotion and a write of its own leave it no history to resume from.
            latecomer.must("REPLICAOF", "NO", "ONE");
            latecomer.must("SET", "stale", "data");
            latecomer.must("REPLICAOF", Node.HOST, master.portText());
            write(side, workload);

            follower.awaitSyncWith(master);
            latecomer.awaitSyncWith(master);
            assertSameData(master, follower, "the stream, after " + family);
            assertSameData(master, latecomer, "a full sync, after " + family);
        }

        assertSameData(master, loadDumpOf(master, to), "a dump");
        assertThat(master.infoNumber("sync_full"))
                .as("full syncs, of which the follower needs one")
                .isEqualTo(1 + SETTINGS.families().size());
    }

    private static void write(Side side, Workload workload) {
        Stream.generate(workload::next)
                .limit(SETTINGS.steps() / 2)
                .forEach(step -> side.perform(step, side.lastDump()));
    }

    private Node loadDumpOf(Node master, Implementation implementation) throws IOException {
        master.must("SAVE");
        Node loader = nodes.newServer(implementation);
        Files.copy(master.folder().resolve("dump.rdb"), loader.folder().resolve("dump.rdb"));
        return loader.start();
    }

    private static void assertSameData(Node master, Node copy, String route) {
        Map<String, String> expected = describe(master);
        Map<String, String> actual = describe(copy);
        var mismatches = new Mismatches("Through " + route + "; replay with " + SETTINGS.toReplay());
        for (String key : Stream.concat(expected.keySet().stream(), actual.keySet().stream())
                .distinct()
                .toList()) {
            if (!Objects.equals(expected.get(key), actual.get(key))) {
                mismatches.add(key, () -> "", expected.getOrDefault(key, "absent"), actual.getOrDefault(key, "absent"));
            }
        }
        mismatches.assertNone();
    }

    /** The digests, and what they leave out: times of expiry and consumer groups. */
    private static Map<String, String> describe(Node node) {
        Map<String, String> data =
                new TreeMap<>(Map.of("all", node.must("DEBUG", "DIGEST").text()));
        try (RespClient client = node.connect()) {
            for (String database : List.of("0", "1")) {
                client.must("SELECT", database);
                for (String key : client.must("KEYS", "*").texts()) {
                    String type = client.must("TYPE", key).text();
                    data.put(
                            database + " " + Words.quote(Bytes.of(key)),
                            type + " " + client.must("DEBUG", "DIGEST-VALUE", key) + " expires "
                                    + client.must("PEXPIRETIME", key)
                                    + (type.equals("stream") ? describeGroups(client, key) : ""));
                }
            }
        }
        return data;
    }

    private static String describeGroups(RespClient client, String key) {
        return client.must("XINFO", "GROUPS", key).elements().stream()
                .map(Resp::fields)
                .map(group -> " " + group.get("name") + " at " + group.get("last-delivered-id") + " "
                        + client.must("XPENDING", key, group.get("name")))
                .collect(Collectors.joining());
    }
}
