package io.baton.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.group.SentinelRefusal;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Seeded runs under random faults. {@code -Dbaton.simulation.seeds=1000000} makes a longer run;
 * {@code -Dbaton.simulation.seed=7 -Dbaton.simulation.trace=true} replays one and prints its events.
 */
class RandomFaultsTest {
    private static final int FAULTS = 10;
    private static final long TILT_TRIGGER_MILLIS = 800;

    @Test
    void rulesHoldUnderFaultsAndAllAgreeOnceTheyStop() {
        Long single = Long.getLong("baton.simulation.seed");
        long count = Long.getLong("baton.simulation.seeds", 2_000);
        LongStream seeds = single == null ? LongStream.range(0, count) : LongStream.of(single);

        long runsWithFailover = seeds.parallel()
                .filter(seed -> run(seed).events().contains("+switch-master"))
                .count();

        assertThat(runsWithFailover)
                .as("runs that tested a failover")
                .isGreaterThanOrEqualTo(single == null ? count / 3 : 0);
    }

    @Test
    void seedReplaysExactly() {
        assertThat(run(11).sentinel(0).messages()).isEqualTo(run(11).sentinel(0).messages());
    }

    private static Simulation run(long seed) {
        try {
            Simulation world = build(seed);
            Random random = world.network.random();
            for (int i = 0; i < FAULTS; i++) {
                inject(world, random);
                world.runFor(Duration.ofMillis(random.nextInt(random.nextBoolean() ? 100 : 1_000)));
                world.servers.forEach(SimulatedServer::write);
            }
            repair(world);
            // Commands that the faults held up still arrive, and may unsettle the group once more.
            world.runFor(Duration.ofMillis(500));
            world.awaitSettled(Duration.ofSeconds(60));
            return world;
        } catch (AssertionError | RuntimeException failure) {
            throw new AssertionError("-Dbaton.simulation.seed=" + seed + ": " + failure.getMessage(), failure);
        }
    }

    private static Simulation build(long seed) {
        Simulation world = Simulation.withSeed(seed);
        Random random = world.network.random();
        int sentinels = 3 + random.nextInt(1 + random.nextInt(5));
        world.periods.put(Period.TILT_TRIGGER, TILT_TRIGGER_MILLIS);
        world.periods.put(Period.TILT_PERIOD, 1_500L);
        world.periods.put(Period.MIN_LINK_RECONNECT_PERIOD, 2_000L);
        // Without a node id, a server that restarts twice unseen cannot be told from a stranger.
        return world.withNodeIds()
                .sentinels(sentinels)
                .servers(2 + random.nextInt(3))
                .set(GroupOption.QUORUM, 1 + random.nextInt(sentinels / 2 + 1))
                .set(GroupOption.DOWN_AFTER_MILLISECONDS, 600 + random.nextInt(600))
                .set(GroupOption.REFUSED_DOWN_AFTER_MILLISECONDS, random.nextInt(2) * 50)
                .set(GroupOption.FAILOVER_TIMEOUT, 4_000)
                .start();
    }

    private static void inject(Simulation world, Random random) {
        SimulatedSentinel sentinel = pick(world.sentinels, random);
        SimulatedNode node = pick(world.nodes(), random);
        int fault = random.nextInt(15);
        world.trace("fault", fault + " on " + node.host + " or " + sentinel.host);
        switch (fault) {
            case 0, 1, 2 -> sentinel.master().kill();
            case 3 -> node.kill();
            case 4 -> node.restart();
            case 5 -> world.nodes().stream().filter(each -> !each.isAlive()).forEach(SimulatedNode::start);
            case 6 -> world.isolate(node, sentinel, pick(world.nodes(), random));
            case 7 ->
                world.nodes().stream().filter(each -> random.nextBoolean()).forEach(each -> world.cut(node, each));
            case 8 -> world.heal();
            case 9 -> stall(world, random.nextBoolean() ? node : sentinel, random.nextInt(2_000));
            case 10 -> jumpClock(world, sentinel, random.nextInt(20_000) - 10_000);
            case 11 -> world.network.maxDelayMillis(1 + random.nextInt(150));
            case 12 -> sentinel.maxDiskMillis = random.nextInt(400);
            case 13 -> crashAtNextStep(world, random);
            default -> handOver(sentinel);
        }
    }

    private static void stall(Simulation world, SimulatedNode node, long millis) {
        node.freeze();
        world.network.after(millis, node::thaw);
    }

    private static void jumpClock(Simulation world, SimulatedSentinel sentinel, long millis) {
        if (!sentinel.frozen) {
            sentinel.process.jumpWallClock(millis);
            // A jump backwards is offset by the time that passes before it is seen.
            world.rules.onTimeJump(sentinel, Math.abs(millis) - TILT_TRIGGER_MILLIS);
            world.runFor(Duration.ofMillis(TILT_TRIGGER_MILLIS / 4));
        }
    }

    private static void crashAtNextStep(Simulation world, Random random) {
        List<String> steps = List.of(
                "+vote-for-leader",
                "+elected-leader",
                "+failover-state-wait-promotion",
                "+promoted-slave",
                "+switch-master");
        String step = pick(steps, random);
        world.sentinels.forEach(sentinel -> sentinel.crashOnEvent = step);
    }

    private static void handOver(SimulatedSentinel sentinel) {
        try {
            if (sentinel.isAlive() && !sentinel.frozen) {
                sentinel.sentinel.failOver(Simulation.NAME, new FailoverRequest(true, null));
            }
        } catch (SentinelRefusal refusal) {
            sentinel.world.trace(sentinel.host, refusal.getMessage());
        }
    }

    private static void repair(Simulation world) {
        world.trace("faults", "stop");
        world.sentinels.forEach(sentinel -> sentinel.crashOnEvent = "");
        world.runFor(Duration.ofMillis(1));
        world.heal();
        world.network.maxDelayMillis(2);
        world.nodes().forEach(SimulatedNode::thaw);
        world.nodes().stream().filter(node -> !node.isAlive()).forEach(SimulatedNode::start);
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
