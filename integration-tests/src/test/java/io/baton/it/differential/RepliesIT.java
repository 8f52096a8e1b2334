package io.baton.it.differential;

import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every reply, every keyspace event and the data after every step are Redis's. */
class RepliesIT {
    private static final Settings SETTINGS = Settings.fromProperties();

    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node reference;
    private static Node subject;
    private static Node referenceSink;
    private static Node subjectSink;

    @BeforeAll
    static void start() {
        reference = Settings.startReference(NODES);
        subject = NODES.server(SETTINGS.subject());
        referenceSink = NODES.server(REDIS);
        subjectSink = NODES.server(REDIS);
    }

    static List<Family> families() {
        return SETTINGS.families();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("families")
    void familyBehavesAsInRedis(Family family) {
        var mismatches = new Mismatches("In " + family + "; replay with " + SETTINGS.toReplay());
        var workload = new Workload(family, SETTINGS.families(), SETTINGS.seed());

        for (int protocol : List.of(2, 3)) {
            try (var expected = new Side(reference, protocol, referenceSink);
                    var actual = new Side(subject, protocol, subjectSink)) {
                for (Limits limits : Limits.values()) {
                    limits.applyTo(reference);
                    limits.applyTo(subject);
                    mismatches.nowIn("RESP" + protocol + ", " + limits + " limits");
                    new Comparison(expected, actual, mismatches).run(workload, SETTINGS.steps());
                }
            }
        }

        mismatches.assertNone();
    }

    @Test
    void selfTestOfHyperLogLogPasses() {
        assertThat(subject.call("PFSELFTEST").text()).isEqualTo("OK");
    }

    @Test
    void comparisonNoticesAServerThatDiffers() {
        Node original = Settings.startReference(NODES);
        Node impostor = NODES.server(REDIS, "rename-command HSTRLEN \"\"", "hash-max-listpack-entries 1");
        Node sink = NODES.server(REDIS);
        var mismatches = new Mismatches("");

        new Comparison(new Side(original, 2, sink), new Side(impostor, 2, sink), mismatches)
                .run(new Workload(HashFamily.FAMILY, Family.all(), 1), 1000);

        assertThatThrownBy(mismatches::assertNone).hasMessageContainingAll("HSTRLEN", "OBJECT ENCODING", "HGETALL");
    }
}
