package io.baton.it.differential;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.NewerServer;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Under {@code compatibility 7.4} all replies are Redis 7.4's, and those of later commands are their own server's. */
class NewerRepliesIT {
    private static final Settings SETTINGS = Settings.fromProperties();

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void commandsBehaveAsIn(NewerServer server) {
        Node reference = nodes.newServer(server).start();
        Node subject = nodes.server(Implementation.BATON, "compatibility 7.4");
        Node referenceSink = nodes.newServer(server).start();
        Node subjectSink = nodes.newServer(server).start();
        var mismatches = new Mismatches("Beside " + server + "; replay with " + SETTINGS.toReplay());
        List<Family> families = NewerFamilies.of(server);
        for (int protocol : List.of(2, 3)) {
            Limits limits = protocol == 2 ? Limits.TINY : Limits.DEFAULT;
            limits.applyTo(reference);
            limits.applyTo(subject);
            try (var expected = new Side(reference, protocol, referenceSink);
                    var actual = new Side(subject, protocol, subjectSink)) {
                for (Family family : families) {
                    mismatches.nowIn(family + ", RESP" + protocol + ", " + limits + " limits");
                    var workload = new Workload(
                            family, Family.all().contains(family) ? Family.all() : List.of(family), SETTINGS.seed());
                    workload.only(call -> server != NewerServer.REDIS_7_4 || isAnsweredSoundlyBy74(call));
                    new Comparison(expected, actual, mismatches)
                            .run(server == NewerServer.REDIS_7_4 ? workload : workload.wellFormed(), SETTINGS.steps());
                }
            }
        }
        mismatches.assertNone();
    }

    /** It cuts a huge index of LSET down to 32 bits, and lacks Valkey's BITCOUNT without an end. */
    private static boolean isAnsweredSoundlyBy74(Call call) {
        return !(call.name().equals("LSET") && call.words().stream().anyMatch(word -> word.matches("-?\\d{10,}")))
                && !(call.name().equals("BITCOUNT") && call.words().size() == 3);
    }
}
