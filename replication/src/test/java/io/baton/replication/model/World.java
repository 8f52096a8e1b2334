package io.baton.replication.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import io.baton.replication.Replication;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Servers on a simulated network. Closing it frees their buffers. */
public final class World implements AutoCloseable {
    private final SimulatedNetwork network;
    private final List<ModelServer> servers = new ArrayList<>();

    public World(long seed) {
        network = new SimulatedNetwork(seed);
    }

    public SimulatedNetwork network() {
        return network;
    }

    public List<ModelServer> servers() {
        return servers;
    }

    public ModelServer master() {
        return add(null);
    }

    /** Starts a replica without waiting for it. */
    public ModelServer joining(ModelServer master) {
        return add(master.address());
    }

    public ModelServer replicaOf(ModelServer master) {
        ModelServer replica = joining(master);
        awaitInSync(master, replica);
        return replica;
    }

    public void runForMillis(long millis) {
        network.runFor(Duration.ofMillis(millis));
    }

    public void runUntil(String what, BooleanSupplier condition) {
        assertThat(network.runUntil(condition, Duration.ofMinutes(3)))
                .as(() -> what + " in " + servers)
                .isTrue();
    }

    /** Waits until the replicas stand where the master does, and checks that they hold its data. */
    public void awaitInSync(ModelServer master, ModelServer... replicas) {
        Replication top = master.replication();
        runUntil(
                "the replicas catch up",
                () -> Stream.of(replicas)
                        .map(ModelServer::replication)
                        .allMatch(replica -> !replica.isStale()
                                && replica.historyId().equals(top.historyId())
                                && replica.offset() == top.offset()));
        // Lets their acknowledgements arrive.
        runForMillis(250);
        for (ModelServer replica : replicas) {
            assertThat(replica.values()).isEqualTo(master.values());
        }
    }

    /** Resets the server's connections once it has sent so many more bytes on each. */
    public void breakLinksOf(ModelServer server, long afterBytes) {
        network.links().stream()
                .filter(link -> link.owner() == server.process())
                .forEach(link -> link.breakAfter(afterBytes));
    }

    public void cut(ModelServer one, ModelServer other) {
        network.cutBothWays(one.address().host(), other.address().host());
    }

    @Override
    public void close() {
        servers.forEach(ModelServer::kill);
    }

    private ModelServer add(Address master) {
        var server = new ModelServer(network, "10.0.0." + (servers.size() + 1));
        servers.add(server);
        server.start(master);
        return server;
    }
}
