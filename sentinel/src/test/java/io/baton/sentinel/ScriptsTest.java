package io.baton.sentinel;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.config.Period;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptsTest {
    private final Simulation world = Simulation.withSeed(1)
            .sentinels(1)
            .servers(2)
            .set(GroupOption.QUORUM, 1)
            .start();
    private final SimulatedSentinel sentinel = world.sentinel(0);

    @Test
    void scriptsGetRedissArguments() {
        sentinel.set(GroupOption.NOTIFICATION_SCRIPT, "/notify");
        sentinel.set(GroupOption.CLIENT_RECONFIG_SCRIPT, "/reconfig");

        world.server(0).kill();
        world.runFor(ofSeconds(3));

        assertThat(sentinel.scriptsRun)
                .contains(
                        List.of("/notify", "+sdown", "master mymaster 10.1.0.0 6379"),
                        List.of("/reconfig", "mymaster", "leader", "start", "10.1.0.0", "6379", "10.1.0.1", "6379"));
    }

    @ParameterizedTest
    @CsvSource({"1, 10", "2, 1"})
    void onlyStatusOneIsRetried(int status, int runs) {
        sentinel.sentinel.set(Period.SCRIPT_RETRY_DELAY, 10);
        sentinel.scriptStatus = status;

        raiseEvents(1);
        world.runFor(ofSeconds(10));

        assertThat(sentinel.scriptsRun).hasSize(runs);
        assertThat(sentinel.messages()).containsOnlyOnce("-script-error /notify 0 " + status);
    }

    @Test
    void slowScriptIsKilledAndTriedAgainLater() {
        sentinel.scriptMillis = ofHours(1).toMillis();

        raiseEvents(1);
        world.runFor(ofSeconds(61));

        assertThat(sentinel.messages()).contains("-script-timeout /notify 42");
        assertThat(sentinel.sentinel.reports().pendingScripts()).singleElement().matches(script -> !script.isRunning());
    }

    @Test
    void queueIsBounded() {
        raiseEvents(1_000);

        assertThat(sentinel.sentinel.reports().info())
                .containsEntry("sentinel_running_scripts", "16")
                .containsEntry("sentinel_scripts_queue_length", "256");
    }

    private void raiseEvents(int count) {
        GroupSettings settings =
                sentinel.sentinel.settings(Simulation.NAME).with(GroupOption.NOTIFICATION_SCRIPT, "/notify");
        sentinel.sentinel.change(Simulation.NAME, settings, Collections.nCopies(count, "quorum 1"));
    }
}
