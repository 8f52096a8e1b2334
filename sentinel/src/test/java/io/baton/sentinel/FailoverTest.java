package io.baton.sentinel;

import static io.baton.sentinel.Simulation.DOWN_AFTER_MILLIS;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.sentinel.config.GroupOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailoverTest {
    @Test
    void leaderTellsTheStoryOfAFailoverInRedissOrder() {
        var world =
                Simulation.withSeed(1).sentinels(1).set(GroupOption.QUORUM, 1).start();
        world.server(2).priority = 1;

        world.server(0).kill();
        world.runFor(ofSeconds(3));

        String master = "mymaster 10.1.0.0 6379";
        String promoted = "slave 10.1.0.2:6379 10.1.0.2 6379 @ " + master;
        String other = "slave 10.1.0.1:6379 10.1.0.1 6379 @ " + master;
        assertThat(world.sentinel(0).messages())
                .containsSubsequence(
                        "+sdown master " + master,
                        "+odown master " + master + " #quorum 1/1",
                        "+new-epoch 1",
                        "+try-failover master " + master,
                        "+elected-leader master " + master,
                        "+selected-slave " + promoted,
                        "+promoted-slave " + promoted,
                        "+slave-reconf-sent " + other,
                        "+slave-reconf-inprog " + other,
                        "+slave-reconf-done " + other,
                        "+failover-end master " + master,
                        "+switch-master " + master + " 10.1.0.2 6379",
                        "+sdown slave 10.1.0.0:6379 10.1.0.0 6379 @ mymaster 10.1.0.2 6379");
    }

    @Test
    void crashCostsLittleMoreThanDownAfterAndOneEpoch() {
        for (int seed = 0; seed < 20; seed++) {
            var world = Simulation.withSeed(seed).start();

            world.server(0).kill();

            assertThat(world.awaitReplacementOf(world.server(0)))
                    .isBetween(DOWN_AFTER_MILLIS - 5, DOWN_AFTER_MILLIS + 150);
            assertThat(world.sentinel(0).masterField("config-epoch")).isEqualTo("1");
        }
    }

    @Test
    void refusedPortIsDownSoonerButSilenceIsNot() {
        var world = Simulation.withSeed(1)
                .set(GroupOption.REFUSED_DOWN_AFTER_MILLISECONDS, 100)
                .start();

        world.server(0).kill();
        assertThat(world.awaitReplacementOf(world.server(0))).isBetween(100L, 300L);

        SimulatedServer second = world.sentinel(0).master();
        world.runFor(ofSeconds(1));
        second.freeze();
        assertThat(world.awaitReplacementOf(second)).isBetween(DOWN_AFTER_MILLIS - 5, DOWN_AFTER_MILLIS + 500);
    }

    @Test
    void replicaWithMostDataWinsUnlessItsPriorityIsZero() {
        var world = Simulation.withSeed(1).servers(4).start();
        world.server(3).priority = 0;
        for (int replica = 1; replica <= 3; replica++) {
            world.server(0).write();
            world.runFor(ofSeconds(1));
            world.server(replica).stuck = true;
        }

        world.server(0).kill();
        world.awaitReplacementOf(world.server(0));

        assertThat(world.sentinel(0).master()).isSameAs(world.server(2));
    }

    @Test
    void replicaThatLostTheMasterLongAgoIsNotPromoted() {
        var world = Simulation.withSeed(1).servers(2).start();
        world.cut(world.server(1), world.server(0));
        world.runFor(ofMinutes(1));

        world.server(0).kill();
        world.runFor(ofMinutes(1));

        assertThat(world.events()).contains("-failover-abort-no-good-slave").doesNotContain("+promoted-slave");
        assertThat(world.sentinel(0).diagnosis()).contains("cut off from the master for too long");
    }

    @Test
    void minorityOfSentinelsNeverPromotes() {
        var world = Simulation.withSeed(7).set(GroupOption.QUORUM, 1).start();

        world.isolate(world.sentinel(0), world.server(1));
        world.runFor(ofMinutes(5));

        assertThat(world.sentinel(0).events()).contains("+odown").doesNotContain("+promoted-slave");
        assertThat(world.sentinel(0).diagnosis()).contains("No leader can be elected");
        assertThat(world.server(1).isMaster()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "+try-failover",
                "+elected-leader",
                "+failover-state-wait-promotion",
                "+promoted-slave",
                "+slave-reconf-inprog"
            })
    void leaderThatDiesCostsAShortRetry(String step) {
        var world = Simulation.withSeed(3).servers(4).start();
        world.sentinels.forEach(sentinel -> sentinel.crashOnEvent = step);

        world.server(0).kill();

        assertThat(world.awaitSettled(ofMinutes(1))).isLessThan(DOWN_AFTER_MILLIS + 2_000);
        assertThat(world.sentinels).filteredOn(SimulatedNode::isAlive).hasSize(2);
    }

    @Test
    void oldMasterIsDemotedOnFirstContactAndLosesItsClients() {
        var world = Simulation.withSeed(1).start();
        world.server(0).kill();
        world.awaitSettled(ofSeconds(5));

        world.server(0).start();

        assertThat(world.awaitSettled(ofMinutes(1))).isLessThan(1_100);
        assertThat(world.server(0).clientKills).isPositive();
    }

    @Test
    void sentinelThatMissedAFailoverDoesNotUndoIt() {
        var world = Simulation.withSeed(1).start();
        world.isolate(world.sentinel(0), world.server(0));
        world.runFor(ofSeconds(30));
        SimulatedServer promoted = world.sentinel(1).master();

        world.heal();
        world.awaitSettled(ofSeconds(5));

        assertThat(world.sentinel(0).master()).isSameAs(promoted).isNotSameAs(world.server(0));
    }

    @Test
    void masterThatHandedOverByItselfIsFollowed() {
        var world = Simulation.withSeed(1)
                .set(GroupOption.DOWN_AFTER_MILLISECONDS, 30_000)
                .start();

        world.server(2).replicaOf(null);
        world.server(0).replicaOf(world.server(2).host);

        assertThat(world.awaitSettled(ofMinutes(1))).isLessThan(1_500);
        assertThat(world.sentinel(0).master()).isSameAs(world.server(2));
    }

    @Test
    void fencedMasterIsReplaced() {
        var world = Simulation.withSeed(1).start();
        world.server(0).pingReply = "-FENCED Came back empty";
        world.server(0).nodeId = "a";
        world.server(0).replaceWithMasterOf(0);

        world.awaitReplacementOf(world.server(0));
        world.awaitSettled(ofSeconds(2));

        assertThat(world.sentinel(0).master().writes).isEqualTo(1);
    }

    @Test
    void masterThatLoadsForTooLongAfterARebootIsReplaced() {
        var world = Simulation.withSeed(1)
                .set(GroupOption.MASTER_REBOOT_DOWN_AFTER_PERIOD, 500)
                .start();
        world.server(0).restart();
        world.runFor(ofSeconds(5));
        assertThat(world.events()).contains("+reboot").doesNotContain("+sdown");

        world.server(0).pingReply = "-LOADING Redis is loading the dataset in memory";
        world.server(0).restart();

        assertThat(world.awaitReplacementOf(world.server(0))).isBetween(500L, 1_000L);
    }

    @Test
    void stalledSentinelOnlyListensUntilTiltEnds() {
        var world =
                Simulation.withSeed(1).sentinels(1).set(GroupOption.QUORUM, 1).start();
        world.sentinel(0).freeze();
        world.server(0).kill();
        world.runFor(ofSeconds(5));

        world.sentinel(0).thaw();

        assertThat(world.awaitReplacementOf(world.server(0))).isBetween(30_000L, 31_500L);
        assertThat(world.sentinel(0).events()).containsSubsequence("+tilt", "-tilt", "+sdown");
    }

    @Test
    void sentinelsThatCannotSaveDoNotVoteUntilTheyCan() {
        var world = Simulation.withSeed(1).start();
        world.sentinels.forEach(sentinel -> sentinel.diskFailure = "No space left on device");
        world.server(0).kill();
        world.runFor(ofSeconds(30));
        assertThat(world.events()).doesNotContain("+elected-leader");
        assertThat(world.sentinel(0).diagnosis()).contains("No space left on device");

        world.sentinels.forEach(sentinel -> sentinel.diskFailure = null);

        assertThat(world.awaitReplacementOf(world.server(0))).isLessThan(5_000);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 400})
    void manyGroupsFailOverSideBySideOverSharedLinks(int diskMillis) {
        var world = Simulation.withSeed(1).groups(100).servers(2).start();
        for (SimulatedSentinel each : world.sentinels) {
            each.maxDiskMillis = diskMillis;
            each.sentinel.save();
        }
        world.runFor(ofSeconds(1));
        List<SimulatedServer> masters =
                world.servers.stream().filter(SimulatedServer::isMaster).toList();
        assertThat(world.sentinel(0).sentinel.reports().sentinels(Simulation.NAME))
                .allSatisfy(peer -> assertThat(peer).containsEntry("link-refcount", "100"));

        masters.forEach(SimulatedServer::kill);

        assertThat(masters.stream().mapToLong(world::awaitReplacementOf).sum())
                .isLessThan(DOWN_AFTER_MILLIS + 1_500 + 15 * diskMillis);
    }
}
