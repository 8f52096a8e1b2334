package io.baton.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Starts whole nodes on a simulated network, prints their log if the test fails, and ends them. Time passes only while
 * the test waits for something, and the same seed gives the same run.
 *
 * <pre>{@code
 * @RegisterExtension
 * final SimulatedNodes nodes = new SimulatedNodes();
 *
 * SimulatedNode server = nodes.server("appendonly yes");
 * assertThat(server.call("SET", "k", "v").text()).isEqualTo("OK");
 * }</pre>
 */
public final class SimulatedNodes implements AfterEachCallback, AutoCloseable {
    /** In simulated time. */
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final Duration POLL_INTERVAL = Duration.ofMillis(25);
    private static final int SERVER_PORT = 6379;
    private static final int SENTINEL_PORT = 26_379;

    private final SimulatedNetwork network;
    private final CapturedLog log;
    private final List<SimulatedNode> all = new ArrayList<>();

    /** With the seed 1, or the one that {@code -Dbaton.nodes.seed} gives. */
    public SimulatedNodes() {
        this(Long.getLong("baton.nodes.seed", 1));
    }

    public SimulatedNodes(long seed) {
        network = new SimulatedNetwork(seed);
        log = new CapturedLog(network, entry -> all.forEach(node -> node.keepIfOwn(entry)));
    }

    /** A running server with these configuration lines. Unless they say otherwise, it never saves or delays a sync. */
    public SimulatedNode server(String... lines) {
        return newServer(lines).start();
    }

    /** A running replica that has finished its first sync. */
    public SimulatedNode replicaOf(SimulatedNode master, String... lines) {
        SimulatedNode replica = newServer(lines)
                .configure("replicaof " + master.host() + " " + master.port())
                .start();
        replica.awaitSyncWith(master);
        return replica;
    }

    /** A running sentinel with these configuration lines. */
    public SimulatedNode sentinel(String... lines) {
        return newSentinel(lines).start();
    }

    /** Like {@link #server}, but not yet started. */
    public SimulatedNode newServer(String... lines) {
        return newNode(onNewHost(SERVER_PORT), false)
                .configure("save \"\"", "repl-diskless-sync-delay 0", "enable-debug-command yes")
                .configure(lines);
    }

    public SimulatedNode newSentinel(String... lines) {
        return newNode(onNewHost(SENTINEL_PORT), true).configure(lines);
    }

    /** A node that is not yet started, at the address that its files expect. */
    public SimulatedNode newNode(Address address, boolean isSentinel) {
        if (all.isEmpty()) {
            log.start();
        }
        var node = new SimulatedNode(this, address, isSentinel);
        all.add(node);
        return node;
    }

    /** A master, replicas and sentinels; by default three and three. */
    public SimulatedGroup.Builder group() {
        return new SimulatedGroup.Builder(this);
    }

    /** For partitions, delays and host names. */
    public SimulatedNetwork network() {
        return network;
    }

    /** Lets so much simulated time pass. */
    public void advance(Duration duration) {
        network.runFor(duration);
    }

    /** Lets time pass until the assertion holds. It may talk to nodes, even to one that is not up yet. */
    public void eventually(Runnable assertion) {
        long endMillis = network.nowMillis() + PATIENCE.toMillis();
        while (true) {
            try {
                assertion.run();
                return;
            } catch (AssertionError | UncheckedIOException notYet) {
                if (network.nowMillis() >= endMillis) {
                    throw notYet;
                }
            }
            advance(POLL_INTERVAL);
        }
    }

    /** Like {@link #eventually}, for a condition. */
    public void await(BooleanSupplier condition) {
        eventually(() ->
                assertThat(condition.getAsBoolean()).as("the awaited condition").isTrue());
    }

    /** What all the nodes have logged, at the level of notice and above. */
    public String log() {
        return log.text();
    }

    public void awaitLog(String phrase) {
        eventually(() -> assertThat(log()).contains(phrase));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        context.getExecutionException().ifPresent(failure -> System.err.print(log()));
        close();
    }

    @Override
    public void close() {
        all.forEach(SimulatedNode::kill);
        if (log.isStarted()) {
            log.stop();
        }
    }

    /** Checks the condition after every event, so it must not talk to a node. */
    void runUntil(String awaited, BooleanSupplier condition) {
        assertThat(network.runUntil(condition, PATIENCE))
                .as("%s within %s", awaited, PATIENCE)
                .isTrue();
    }

    private Address onNewHost(int port) {
        return new Address("10.0.0." + (all.size() + 1), port);
    }
}
