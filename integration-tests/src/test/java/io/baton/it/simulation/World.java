package io.baton.it.simulation;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import io.baton.replication.durable.Members;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.SentinelState.GroupState;
import io.baton.sentinel.state.SentinelState.KnownSentinel;
import io.baton.sentinel.state.SentinelState.KnownServer;
import io.baton.sentinel.state.ServerIdentity;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A durable group, its sentinels and its clients. The promise is checked after every event. */
final class World implements AutoCloseable {
    static final String GROUP = "mymaster";
    static final int DOWN_AFTER_MILLIS = 400;

    private static final boolean TRACES = Boolean.getBoolean("baton.simulation.trace");

    final SimulatedNetwork network;
    final Random random;
    final Promise promise = new Promise();
    final List<SimulatedServer> servers = new ArrayList<>();
    final List<SimulatedSentinel> sentinels = new ArrayList<>();

    /** Half of the worlds have no guards, so that those hide no fault of durable mode. */
    final long writeHoldTimeoutMillis;

    private final int maxDiskMillis;

    World(long seed) {
        network = new SimulatedNetwork(seed);
        random = network.random();
        network.maxDelayMillis(1 + random.nextInt(15));
        maxDiskMillis = 1 + random.nextInt(20);
        writeHoldTimeoutMillis = random.nextBoolean() ? 0 : 1000;
        addServers(random.nextInt(4) == 0 ? 5 : 3, random.nextInt(3) == 0);
        addSentinels(random.nextBoolean() ? 3 : 1);
        machines().forEach(Machine::startIfDown);
        network.always(this::checkMasters);
        serveClients();
    }

    List<Machine> machines() {
        return Stream.<Machine>concat(servers.stream(), sentinels.stream()).toList();
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    int diskMillis() {
        return random.nextInt(maxDiskMillis + 1);
    }

    String newId() {
        return HexFormat.of().toHexDigits(random.nextLong()) + "0".repeat(24);
    }

    void trace(Object who, Object what) {
        if (TRACES) {
            System.out.println(network.nowMillis() % 100_000 + " " + who + " " + what);
        }
    }

    @Override
    public void close() {
        servers.forEach(SimulatedServer::kill);
    }

    private void addServers(int members, boolean hasSpare) {
        List<Address> addresses = IntStream.range(0, members + (hasSpare ? 1 : 0))
                .mapToObj(i -> new Address("10.1.0." + i, 6379))
                .toList();
        Members list = Members.of(
                addresses.subList(0, members).stream().map(Address::toString).toList());
        int diskOdds = random.nextInt(3);
        boolean isSwitchedOnLater = random.nextInt(8) == 0;
        for (Address address : addresses) {
            var server = new SimulatedServer(
                    this, address, servers.isEmpty() ? null : addresses.get(0), random.nextInt(2) < diskOdds);
            servers.add(server);
            if (isSwitchedOnLater) {
                network.after(random.nextInt(200), () -> server.configure(list));
            } else {
                server.members = list;
            }
        }
    }

    /** They know each other and the servers from the start, which spares each seed the discovery. */
    private void addSentinels(int count) {
        GroupSettings settings = GroupSettings.DEFAULTS
                .with(GroupOption.QUORUM, Integer.toString(1 + random.nextInt(count / 2 + 1)))
                .with(GroupOption.DOWN_AFTER_MILLISECONDS, Integer.toString(DOWN_AFTER_MILLIS))
                .with(GroupOption.FAILOVER_TIMEOUT, "2000");
        List<KnownServer> known = servers.stream()
                .map(server -> new KnownServer(server.address, ServerIdentity.UNKNOWN))
                .toList();
        List<KnownSentinel> all = IntStream.range(0, count)
                .mapToObj(i -> new KnownSentinel(new Address("10.2.0." + i, 26_379), newId()))
                .toList();
        for (KnownSentinel self : all) {
            List<KnownSentinel> peers =
                    all.stream().filter(peer -> !peer.equals(self)).toList();
            var group = new GroupState(
                    GROUP, settings, 0, 0, known.get(0), known.subList(1, known.size()), peers, List.of(), false);
            sentinels.add(new SimulatedSentinel(
                    this, self.address(), new SentinelState(self.id(), 0, Map.of(), List.of(group), Map.of())));
        }
    }

    /** Every server has clients, so any that takes itself for the master is written to and read. */
    private void serveClients() {
        for (SimulatedServer server : servers) {
            if (server.isRunning() && (random.nextInt(4) == 0 || !server.write())) {
                server.read();
            }
        }
        network.after(1 + random.nextInt(60), this::serveClients);
    }

    private void checkMasters() {
        for (SimulatedServer server : servers) {
            if (server.leads()) {
                promise.checkMaster(server);
            }
        }
    }
}
