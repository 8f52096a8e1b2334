package io.baton.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.replication.model.ModelServer;
import io.baton.replication.model.ModelSettings;
import io.baton.replication.model.World;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** One run: storms, in which anything goes, alternate with single faults that a partial resync must mend. */
final class Simulation {
    private record Place(String id, long offset) {}

    private final World world;
    private final SimulatedNetwork network;
    private final Random random;
    private final List<ModelServer> servers;
    private final Map<Place, Integer> dataByPlace = new HashMap<>();
    private final Map<ModelServer, Place> lastChecked = new HashMap<>();
    private ModelServer master;
    private int writes;

    Simulation(World world) {
        this.world = world;
        this.network = world.network();
        this.random = network.random();
        this.servers = world.servers();
    }

    void run() {
        network.maxDelayMillis(1 + random.nextInt(20));
        master = world.master();
        for (int more = 1 + random.nextInt(4); more > 0; more--) {
            world.joining(anyServer());
        }
        network.always(() -> servers.forEach(this::checkInvariants));
        for (int round = 0; round < 2; round++) {
            servers.forEach(this::configureAtRandom);
            for (int step = 0; step < 60; step++) {
                disturb(anyServer());
                servers.forEach(server -> write(server, random.nextInt(5), 3000));
                world.runForMillis(random.nextInt(4) == 0 ? random.nextInt(1500) : random.nextInt(30));
            }
            calmDown();
            for (int step = 0; step < 4; step++) {
                surviveWithoutFullSync();
            }
        }
    }

    /** No state is ever half a transaction, and a place in a history always means the same data. */
    private void checkInvariants(ModelServer server) {
        Map<String, String> values = server.values();
        StreamPosition position = server.replication().position();
        Place place = position == null ? null : new Place(position.id(), position.offset());
        if (place == null || place.equals(lastChecked.put(server, place))) {
            return;
        }
        assertThat(values.get("0/twin")).as("the twins on %s", server.address()).isEqualTo(values.get("1/twin"));
        assertThat(dataByPlace.computeIfAbsent(place, unseen -> values.hashCode()))
                .as("the data of %s at %s", server.address(), place)
                .isEqualTo(values.hashCode());
    }

    private void configureAtRandom(ModelServer server) {
        ModelSettings settings = server.settings;
        settings.backlogBytes = 1 + random.nextInt(40_000);
        settings.backlogTtlMillis = random.nextBoolean() ? 1000 : 0;
        settings.timeoutMillis = 3000 + random.nextInt(3000);
        settings.pingPeriodMillis = 1000;
        settings.disklessSync = random.nextBoolean();
        settings.disklessSyncDelayMillis = 500L * random.nextInt(3);
        settings.outputLimit =
                new ReplicationSettings.OutputLimit(random.nextInt(2) * 20_000L, random.nextInt(2) * 5000L, 500);
    }

    private void disturb(ModelServer server) {
        Replication replication = server.replication();
        try {
            switch (random.nextInt(20)) {
                case 0, 1, 2 -> world.breakLinksOf(server, random.nextInt(1 << random.nextInt(15)));
                case 3 ->
                    network.cut(server.address().host(), anyServer().address().host());
                case 4, 5 -> network.heal();
                case 6 -> replication.promote();
                case 7, 8 -> server.follow(anyServer());
                case 9 -> server.saveDump();
                case 10 -> server.restart(random.nextInt(4) == 0 ? null : replication.master());
                case 11 -> replication.failOver(null, 500, false);
                case 12 -> server.data().clientsPaused = random.nextInt(3) == 0;
                case 13 -> server.data().corruptsSnapshots = random.nextInt(3) == 0;
                case 14 -> replication.await(() -> true, () -> {});
                default -> write(server, 10, 10);
            }
        } catch (RefusedException refused) {
            assertThat(refused).hasMessageMatching(".*(FAILOVER|failing over).*");
        }
    }

    /** Ends the faults, and arranges the servers in a random tree. */
    private void calmDown() {
        network.heal();
        network.links().forEach(link -> link.breakAfter(0));
        for (ModelServer server : servers) {
            server.data().clientsPaused = false;
            server.data().corruptsSnapshots = false;
            server.settings.backlogBytes = 1 << 20;
            server.settings.backlogTtlMillis = 0;
            server.settings.pingPeriodMillis = 3_600_000;
            server.settings.timeoutMillis = 3_600_000;
            server.settings.outputLimit = new ReplicationSettings.OutputLimit(0, 0, 0);
            if (server.replication().isFailingOver()) {
                server.replication().abortFailover();
            }
        }
        rearrangeUnder(anyServer());
        write(master, 20, 100);
        awaitAllInSync();
    }

    private void surviveWithoutFullSync() {
        int snapshots = snapshotsTaken();
        ModelServer server = anyServer();
        switch (random.nextInt(4)) {
            case 0 -> world.breakLinksOf(server, random.nextInt(200));
            case 1 -> rearrangeUnder(server);
            case 2 -> {
                snapshots -= server.data().snapshotsTaken;
                server.saveDump();
                server.restart(server.replication().master());
            }
            default -> failOver();
        }
        write(master, 20, 100);
        awaitAllInSync();
        assertThat(snapshotsTaken()).as("snapshots for full syncs").isEqualTo(snapshots);
        network.links().forEach(link -> link.breakAfter(Long.MAX_VALUE));
        awaitAllInSync();
    }

    private void failOver() {
        write(master, 5, 100);
        Replication old = master.replication();
        old.failOver(null, 0, false);
        world.runUntil("the failover ends", () -> !old.isFailingOver());
        master = servers.stream()
                .filter(server -> server.address().equals(old.master()))
                .findFirst()
                .orElseThrow();
    }

    private void rearrangeUnder(ModelServer top) {
        master = top;
        top.replication().promote();
        List<ModelServer> placed = new ArrayList<>(List.of(top));
        for (ModelServer server : servers) {
            if (server != top) {
                server.follow(placed.get(random.nextInt(placed.size())));
                placed.add(server);
            }
        }
    }

    private void write(ModelServer server, int count, int maxPadding) {
        for (int i = 0; i < count && server.takesWrites(); i++) {
            String text = ++writes + ",";
            if (random.nextInt(3) == 0) {
                server.writeTwins(text);
            } else {
                String padding = "x".repeat(random.nextInt(8) == 0 ? random.nextInt(maxPadding) : 0);
                server.write(random.nextInt(3), "key" + random.nextInt(20), text + padding);
            }
        }
    }

    private void awaitAllInSync() {
        world.awaitInSync(master, servers.toArray(ModelServer[]::new));
    }

    private int snapshotsTaken() {
        return servers.stream().mapToInt(server -> server.data().snapshotsTaken).sum();
    }

    private ModelServer anyServer() {
        return servers.get(random.nextInt(servers.size()));
    }
}
