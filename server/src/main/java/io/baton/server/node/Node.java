package io.baton.server.node;

import io.baton.platform.EventLoop;
import io.baton.server.client.Client;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Clients;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A data server or a sentinel: the parts that every mode has, and the features that its mode installs on them. It is
 * made, started and used on its event loop. Only the wiring sees it; a feature is handed the parts that it needs.
 */
public final class Node {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final Config config;
    private final EventLoop loop;
    private final RunIdentity identity;
    private final Clients clients;
    private final CommandPath commands;
    private final Ticker ticker;
    private final Shutdown shutdown;
    private final Info info = new Info();
    private final Lifecycle lifecycle = new Lifecycle();
    private final MemoryLedger memory = new MemoryLedger();
    private final Inboxes inboxes = new Inboxes();
    private final DebugCommand debug = new DebugCommand();

    public Node(Config config, EventLoop loop, RunIdentity identity, Keyspace keyspace, Values values) {
        this.config = config;
        this.loop = loop;
        this.identity = identity;
        loop.resources().add(keyspace::close);
        clients = new Clients(loop, loop::executeDespiteHold, config, loop.resources());
        commands = CommandPath.create(loop, clients, keyspace, values, identity.compatibility());
        commands.effects().whenLost(this::panic);
        ticker = new Ticker(loop, config);
        shutdown = new Shutdown(config, loop, commands.pause(), commands.stack(), this::stop);
    }

    public Node install(List<Feature> features) {
        var extensions = new Extensions(this);
        features.forEach(feature -> feature.install(extensions));
        return this;
    }

    /** Completes once the node serves; fails with a {@link ConfigException} that says why it cannot. */
    public CompletableFuture<Void> start() {
        LOG.info(
                "Running mode={}, port={}.",
                identity.mode(),
                identity.isSentinel() ? ClientOptions.portForPeers(config) : ClientOptions.mainPort(config));
        ticker.start();
        return lifecycle.run(Phase.CONFIGURE, Phase.PREPARE, Phase.LISTEN, Phase.RECOVER, Phase.SERVE);
    }

    /** In place of {@link #start}: fails as that would before it opens a port, and changes nothing. */
    public CompletableFuture<Void> check() {
        return lifecycle.run(Phase.CONFIGURE, Phase.CHECK);
    }

    /** Completes on the loop when the node has ended; fails with an {@link NodeExit} or a {@link ConfigException} if it ended badly. */
    public CompletableFuture<Void> stopped() {
        return lifecycle.ended();
    }

    /** Runs no further timer, task or command, and drops every client in the same turn. */
    public void halt() {
        loop.hold();
        lifecycle.runAtOnce(Phase.HALT);
        clients.all().forEach(Client::kill);
    }

    /** Ends a node that cannot go on. It answers nobody from now on, and the reason is its last line in the log. */
    void panic(String reason) {
        loop.hold();
        clients.all().forEach(Client::kill);
        lifecycle.panic(reason);
    }

    /** Tidies up before the process ends. Called from the main thread, and blocks. */
    public void beforeExit() {
        lifecycle.runAtOnce(Phase.EXIT);
    }

    /** The letter for its log lines. Called from any thread. */
    public char roleLetter() {
        if (identity.isSentinel()) {
            return 'X';
        }
        return commands.role().isReplica() ? 'S' : 'M';
    }

    public RunIdentity identity() {
        return identity;
    }

    public Clients clients() {
        return clients;
    }

    public CommandPath commands() {
        return commands;
    }

    public MemoryLedger memory() {
        return memory;
    }

    public Info info() {
        return info;
    }

    public Ticker ticker() {
        return ticker;
    }

    public Shutdown shutdown() {
        return shutdown;
    }

    public Lifecycle lifecycle() {
        return lifecycle;
    }

    public Inboxes inboxes() {
        return inboxes;
    }

    public DebugCommand debug() {
        return debug;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The node ends, however those steps went.
    private void stop(int status) {
        lifecycle.run(Phase.STOP).whenComplete((done, failure) -> {
            if (failure != null) {
                LOG.error("Unexpected failure while stopping", failure);
            }
            ticker.stop();
            clients.outbox().flush();
            if (status != 0) {
                lifecycle.exit(status);
            } else {
                OutputDrain.untilSent(
                        loop,
                        () -> clients.all().stream()
                                .mapToLong(Client::outputBytes)
                                .sum(),
                        () -> lifecycle.exit(0));
            }
        });
    }
}
