package io.baton.sentinel;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.sentinel.report.SentinelReports;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Every message and lookup draws on the seed, so a query that sent one would change the rest of the run. */
class QueriesTest {
    @Test
    void queriesChangeNothingInAFailover() {
        List<String> undisturbed = failOverWhile(reports -> {});

        assertThat(undisturbed).anyMatch(message -> message.contains("+switch-master"));
        assertThat(failOverWhile(QueriesTest::askEverything)).isEqualTo(undisturbed);
    }

    @Test
    void stallShowsInReportsBeforeItsEventIsRaised() {
        var world = Simulation.withSeed(1).start();
        SimulatedSentinel sentinel = world.sentinel(0);

        sentinel.process.jumpWallClock(60_000);

        assertThat(sentinel.sentinel.reports().info()).containsEntry("sentinel_tilt", "1");
        assertThat(sentinel.diagnosis()).contains("TILT");
        assertThat(sentinel.events()).doesNotContain("+tilt");
        world.runFor(ofMillis(250));
        assertThat(sentinel.events()).containsOnlyOnce("+tilt");
    }

    /** Returns each event with the time at which it was raised. */
    private static List<String> failOverWhile(Consumer<SentinelReports> query) {
        var world = Simulation.withSeed(1).masterNamed("db.test");
        world.network.name("db.test", "10.1.0.0");
        world.start();
        world.server(0).kill();
        SimulatedSentinel sentinel = world.sentinel(0);
        List<String> timed = new ArrayList<>();
        for (int millis = 0; millis < 4_000; millis++) {
            query.accept(sentinel.sentinel.reports());
            world.runFor(ofMillis(1));
            sentinel.messages().stream().skip(timed.size()).forEach(message -> timed.add(world.now() + " " + message));
        }
        return timed;
    }

    private static void askEverything(SentinelReports reports) {
        String name = Simulation.NAME;
        reports.info();
        reports.masterAddress(name);
        reports.master(name);
        reports.replicas(name);
        reports.sentinels(name);
        reports.cachedInfo(name);
        reports.checkQuorum(name);
        reports.diagnose(name);
        reports.view(name);
        reports.pendingScripts();
    }
}
