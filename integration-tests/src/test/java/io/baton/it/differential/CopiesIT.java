package io.baton.it.differential;

import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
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
            SameData.assertIn(master, follower, "the stream, after " + family);
            SameData.assertIn(master, latecomer, "a full sync, after " + family);
        }

        SameData.assertIn(master, loadDumpOf(master, to), "a dump");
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
}
