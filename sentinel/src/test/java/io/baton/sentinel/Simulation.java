package io.baton.sentinel;

import static org.awaitility.Awaitility.await;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.SentinelState.GroupState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Sentinels and servers on a simulated network, each on its own host, under {@link SafetyRules}. */
final class Simulation {
    static final String NAME = "mymaster";
    static final long DOWN_AFTER_MILLIS = 2_000;

    private static final long REPLICATION_LAG_MILLIS = 40;

    final SimulatedNetwork network;
    final SafetyRules rules = new SafetyRules(this);
    final List<SimulatedServer> servers = new ArrayList<>();
    final List<SimulatedSentinel> sentinels = new ArrayList<>();

    /** How many sentinels a majority is counted of. */
    int electorate = 3;

    private final Map<String, SimulatedServer> serversByHost = new HashMap<>();
    private final Map<SimulatedServer, String> groupNames = new HashMap<>();
    private final Set<List<SimulatedNode>> cuts = new HashSet<>();
    private final Map<GlobalOption, String> options = new EnumMap<>(GlobalOption.class);
    private GroupSettings settings = GroupSettings.DEFAULTS;
    private int serversPerGroup = 3;
    private int groupCount = 1;

    private String masterName;

    private Simulation(long seed) {
        network = new SimulatedNetwork(seed);
        set(GroupOption.QUORUM, 2).set(GroupOption.DOWN_AFTER_MILLISECONDS, DOWN_AFTER_MILLIS);
    }

    static Simulation withSeed(long seed) {
        return new Simulation(seed);
    }

    Simulation servers(int count) {
        serversPerGroup = count;
        return this;
    }

    Simulation sentinels(int count) {
        electorate = count;
        return this;
    }

    Simulation groups(int count) {
        groupCount = count;
        return this;
    }

    Simulation set(GroupOption option, Object value) {
        settings = settings.with(option, value.toString());
        return this;
    }

    /** The sentinels know the first master by this name only. */
    Simulation masterNamed(String name) {
        masterName = name;
        options.put(GlobalOption.RESOLVE_HOSTNAMES, "yes");
        return this;
    }

    /** Starts everything, and runs until each sentinel has found, and saved, all the others and all the replicas. */
    Simulation start() {
        launch();
        await(
                "everyone is known",
                Duration.ofSeconds(30),
                () -> sentinels.stream()
                        .flatMap(sentinel -> sentinel.disk.groups().stream())
                        .allMatch(group -> group.sentinels().size() == electorate - 1
                                && group.replicas().size() == serversPerGroup - 1));
        runFor(Duration.ofMillis(100));
        return this;
    }

    Simulation launch() {
        List<GroupState> groups = new ArrayList<>();
        for (int group = 0; group < groupCount; group++) {
            String name = group == 0 ? NAME : NAME + group;
            String masterHost = "10.1." + group + ".0";
            for (int i = 0; i < serversPerGroup; i++) {
                var server = new SimulatedServer(this, "10.1." + group + "." + i, i == 0 ? null : masterHost);

                servers.add(server);
                serversByHost.put(server.host, server);
                groupNames.put(server, name);
                server.start();
                server.write();
            }
            var master = new Address(masterName == null ? masterHost : masterName, SimulatedServer.PORT);
            groups.add(GroupState.of(name, master, settings));
        }
        replicate();
        for (int i = 0; i < electorate; i++) {
            sentinels.add(
                    new SimulatedSentinel(this, "10.2.0." + i, new SentinelState("", 0, options, groups, Map.of())));
        }
        sentinels.forEach(SimulatedSentinel::start);
        return this;
    }

    SimulatedServer server(int index) {
        return servers.get(index);
    }

    SimulatedSentinel sentinel(int index) {
        return sentinels.get(index);
    }

    SimulatedServer serverAt(String host) {
        return serversByHost.get(host);
    }

    String groupOf(Address server) {
        return groupNames.getOrDefault(serverAt(server.host()), NAME);
    }

    List<SimulatedNode> nodes() {
        return Stream.<SimulatedNode>concat(servers.stream(), sentinels.stream())
                .toList();
    }

    /** The channels of every event so far, sentinel by sentinel. */
    List<String> events() {
        return sentinels.stream().flatMap(each -> each.events().stream()).toList();
    }

    void cut(SimulatedNode from, SimulatedNode to) {
        cuts.add(List.of(from, to));
        network.cut(from.host, to.host);
    }

    /** Cuts these nodes off from the rest, both ways. */
    void isolate(SimulatedNode... island) {
        List<SimulatedNode> inside = List.of(island);
        for (SimulatedNode outside : nodes()) {
            if (!inside.contains(outside)) {
                inside.forEach(node -> cut(node, outside));
                inside.forEach(node -> cut(outside, node));
            }
        }
    }

    void heal() {
        cuts.clear();
        network.heal();
    }

    boolean areConnected(SimulatedNode one, SimulatedNode other) {
        return cuts.isEmpty() || !(cuts.contains(List.of(one, other)) || cuts.contains(List.of(other, one)));
    }

    long now() {
        return network.nowMillis();
    }

    void runFor(Duration duration) {
        network.runFor(duration);
    }

    /** Runs until the condition holds, and returns how many milliseconds that took. */
    long await(String what, Duration limit, BooleanSupplier condition) {
        long began = now();
        while (!condition.getAsBoolean()) {
            if (now() - began > limit.toMillis()) {
                throw new AssertionError("not within " + limit + ": " + what);
            }
            runFor(Duration.ofMillis(Math.max(5, (now() - began) / 100)));
        }
        return now() - began;
    }

    /** Runs until every running sentinel names another master than this one. */
    long awaitReplacementOf(SimulatedServer master) {
        return await(
                "the master is replaced",
                Duration.ofMinutes(1),
                () -> sentinels.stream()
                        .allMatch(each -> !each.isAlive() || each.master(groupNames.get(master)) != master));
    }

    long awaitSettled(Duration limit) {
        return await("all agree on one master", limit, this::isSettled);
    }

    /** Whether the running sentinels name one running master, and every other running server follows it. */
    boolean isSettled() {
        List<SimulatedServer> named = sentinels.stream()
                .filter(SimulatedNode::isAlive)
                .map(SimulatedSentinel::master)
                .distinct()
                .toList();
        SimulatedServer master = named.get(0);
        return named.size() == 1
                && master.isAlive()
                && master.isMaster()
                && servers.stream().allMatch(other -> other == master || !other.isAlive() || other.follows(master));
    }

    String newId() {
        return HexFormat.of().toHexDigits(network.random().nextLong());
    }

    private void replicate() {
        servers.forEach(SimulatedServer::replicate);
        network.after(REPLICATION_LAG_MILLIS, this::replicate);
    }
}
