package io.baton.simulation;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedPlatform;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** A group's servers, sentinels and clients on one seeded network, with the rules that watch them. */
final class World implements AutoCloseable {
    private final SimulatedNodes nodes;
    private final Setup setup;
    private final Journal journal;
    private final Writes writes;
    private final Promise promise;
    private final Conditions conditions;
    private final DataRules dataRules;
    private final ElectionRules electionRules;
    private final List<Host> servers = new ArrayList<>();
    private final List<Host> sentinels = new ArrayList<>();
    /** The log repeats the news of each. */
    private final Set<String> recoveries = new HashSet<>();

    private final int usualDelayMillis;
    private String serverPassword;
    private Host master;
    private int spareAddresses;

    World(long seed, Setup setup, Set<Rule> rules) {
        this.setup = setup;
        nodes = new SimulatedNodes(seed);
        journal = new Journal(network(), rules);
        writes = new Writes();
        promise = new Promise(journal);
        conditions = new Conditions(setup, journal);
        dataRules = new DataRules(journal, writes, setup);
        electionRules = new ElectionRules(network(), journal);
        network().tap(electionRules);
        usualDelayMillis = 1 + random().nextInt(10);
        network().maxDelayMillis(usualDelayMillis);
        serverPassword = setup.has(Setup.Trait.PASSWORDS) ? Setup.SERVER_PASSWORD : null;
        addServers();
        master = servers.get(0);
    }

    Setup setup() {
        return setup;
    }

    Journal journal() {
        return journal;
    }

    Writes writes() {
        return writes;
    }

    Promise promise() {
        return promise;
    }

    Conditions conditions() {
        return conditions;
    }

    DataRules dataRules() {
        return dataRules;
    }

    ElectionRules electionRules() {
        return electionRules;
    }

    SimulatedNetwork network() {
        return nodes.network();
    }

    Random random() {
        return network().random();
    }

    List<Host> servers() {
        return List.copyOf(servers);
    }

    /** Without those that were retired. */
    List<Host> sentinels() {
        return List.copyOf(sentinels);
    }

    List<Host> hosts() {
        return Stream.concat(servers.stream(), sentinels.stream()).toList();
    }

    /** The server that last took a write. */
    Host master() {
        return master;
    }

    void noteWriteOn(Host server) {
        master = server;
    }

    List<Host> replicas() {
        return servers.stream().filter(server -> server != master).toList();
    }

    boolean isBackup(Host server) {
        return setup.has(Setup.Trait.BACKUP_REPLICA) && server == servers.get(servers.size() - 1);
    }

    Optional<String> serverPassword() {
        return Optional.ofNullable(serverPassword);
    }

    void useServerPassword(String password) {
        serverPassword = password;
    }

    <T> T any(List<T> choices) {
        return choices.get(random().nextInt(choices.size()));
    }

    /** Every other time, the master. */
    Host anyServer() {
        return random().nextBoolean() ? master : any(servers);
    }

    /** Either too short for a failover, or perhaps long enough for one. */
    int anyDowntimeMillis() {
        return 20 + random().nextInt(random().nextBoolean() ? 100 : 3 * Setup.DOWN_AFTER_MILLIS);
    }

    void startLater(Host host) {
        SimulatedPlatform endedRun = host.node().platform();
        network().after(anyDowntimeMillis(), () -> {
            if (host.node().platform() == endedRun) {
                host.startIfDown();
            }
        });
    }

    String spareAddress() {
        return "10.1.0." + ++spareAddresses;
    }

    void advance(long millis) {
        nodes.advance(Duration.ofMillis(millis));
    }

    void cutOff(List<Host> island, List<Host> from) {
        List<Host> outside =
                from.stream().filter(host -> !island.contains(host)).toList();
        journal.note(island + " cannot reach " + outside + ", nor be reached");
        island.forEach(inside -> outside.forEach(other ->
                network().cutBothWays(inside.node().host(), other.node().host())));
    }

    void healNetwork() {
        journal.note("the network heals");
        network().maxDelayMillis(usualDelayMillis);
        network().heal();
    }

    /** Starts a new set of sentinels, at addresses that none had before. */
    void addSentinels() {
        for (int i = 1; i <= setup.sentinels(); i++) {
            SimulatedNode node =
                    nodes.newSentinel(setup.sentinelLines(master.address()).toArray(String[]::new));
            serverPassword().ifPresent(password -> node.configure(setup.sentinelLine("auth-pass", password)));
            var sentinel = new Host("sentinel" + i, node, network(), journal);
            sentinel.onLog(message -> noteElection(sentinel, message));
            electionRules.watch(sentinel);
            sentinels.add(sentinel);
            sentinel.startIfDown();
        }
    }

    void retireSentinels() {
        for (Host sentinel : sentinels) {
            sentinel.setInService(false);
            sentinel.kill();
            electionRules.onStateLost(sentinel);
        }
        sentinels.clear();
    }

    /** A master that is not of this group, and is not yet started. */
    Host newStranger() {
        SimulatedNode node = nodes.newServer();
        serverPassword().ifPresent(password -> node.configure("requirepass " + password, "masterauth " + password));
        return new Host("stranger", node, network(), journal);
    }

    @Override
    public void close() {
        hosts().forEach(host -> host.setInService(false));
        nodes.close();
        // A node that was blocked gives its memory back in a later event.
        advance(10);
    }

    private void addServers() {
        List<SimulatedNode> all =
                Stream.generate(nodes::newServer).limit(setup.servers()).toList();
        for (SimulatedNode node : all) {
            setup.serverLines(node, all).forEach(node::configure);
            var server = new Host("server" + (servers.size() + 1), node, network(), journal);
            server.onStart(() -> new Client(this, server, dataRules.onStart(server)).start());
            server.onLog(this::noteRecovery);
            servers.add(server);
        }
    }

    /** A group that says that writes may be missing is believed, unless its members cannot have lost any. */
    private void noteRecovery(String message) {
        if (message.startsWith("The group recovered in epoch") && !recoveries.contains(message)) {
            dataRules.onDecision();
        }
        if (message.startsWith("The group recovered in epoch")
                && recoveries.add(message)
                && conditions.mayLoseVotes()) {
            journal.note("the group says that the last writes may be missing");
            promise.beginAfresh();
        }
    }

    private void noteElection(Host sentinel, String message) {
        if (message.startsWith("+selected-slave ")) {
            journal.note(sentinel + " is elected, and chooses " + message.split(" ", 4)[2]);
            dataRules.onDecision();
        }
    }
}
