package io.baton.it.simulation;

import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/** One seed: a group is founded, suffers faults, is repaired, and must take writes again if a majority can count. */
public final class Story implements LongConsumer {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @Override
    public void accept(long seed) {
        try (var world = new World(seed)) {
            awaitWrite(world, "a new group takes a write");
            var faults = new Faults(world);
            for (int left = 3 + world.random.nextInt(8); left > 0; left--) {
                faults.injectOne();
                world.network.runFor(Duration.ofMillis(
                        world.random.nextInt(world.random.nextInt(3) == 0 ? 2 * World.DOWN_AFTER_MILLIS : 80)));
            }
            faults.repairAll();
            awaitWrite(world, "the repaired group takes a write");
        }
    }

    private static void awaitWrite(World world, String expectation) {
        Write before = world.promise.shown();
        BooleanSupplier isServed =
                () -> !world.promise.shown().equals(before) && world.promise.shown().previous != null;
        for (long seconds = 0; !world.network.runUntil(isServed, Duration.ofSeconds(1)); seconds++) {
            if (before.id > 0 && !hasMajorityThatCounts(world)) {
                return;
            }
            if (seconds == PATIENCE.toSeconds()) {
                throw new AssertionError("Expected that " + expectation + ":" + describe(world));
            }
        }
    }

    /** Judged by the list of the latest data and that of the latest epoch, which differ while the list changes. */
    private static boolean hasMajorityThatCounts(World world) {
        Comparator<SimulatedServer> byEpoch = Comparator.comparingLong(SimulatedServer::epoch);
        Comparator<SimulatedServer> byData = Comparator.comparingLong(Story::dataEpoch);
        return hasMajorityOf(Collections.max(world.servers, byData.thenComparing(byEpoch)), world)
                && hasMajorityOf(Collections.max(world.servers, byEpoch), world);
    }

    private static boolean hasMajorityOf(SimulatedServer holderOfList, World world) {
        List<String> names = holderOfList.disk.ledger.members().names();
        return world.servers.stream()
                        .filter(server -> counts(server) && names.contains(server.address.toString()))
                        .count()
                > names.size() / 2;
    }

    /** An operator can add a server that refused the new list, and so does not know that it is a member. */
    private static boolean counts(SimulatedServer server) {
        return dataEpoch(server) >= 0 && server.members.names().contains(server.address.toString());
    }

    private static long dataEpoch(SimulatedServer server) {
        return Long.parseLong(server.durability.info().getOrDefault("sync_data_epoch", "-1"));
    }

    private static String describe(World world) {
        var text = new StringBuilder();
        world.servers.forEach(server -> text.append("\n" + server + " follows " + server.replication.master() + " "
                + server.guards.writeHoldName() + " " + server.durability.info()));
        world.sentinels.forEach(sentinel -> text.append("\n" + sentinel + " " + sentinel.diagnosis()));
        return text.toString();
    }
}
