package io.baton.server;

import io.baton.platform.Dialer;
import io.baton.platform.vertx.VertxLoop;
import io.baton.protocol.Bytes;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.SentinelEnvironment;
import io.baton.sentinel.event.Event;
import io.baton.server.acl.AclOptions;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.observe.Info;
import io.baton.server.observe.RunIdentity;
import io.baton.server.sentinel.ScriptLauncher;
import io.baton.server.sentinel.SentinelCommands;
import io.baton.server.sentinel.SentinelStateFile;
import io.baton.server.sentinel.StateWriter;
import java.security.SecureRandom;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wires a sentinel's parts together. */
final class SentinelServer implements Node, SentinelEnvironment.Host {
    private static final Logger LOG = LoggerFactory.getLogger(SentinelServer.class);
    private static final long DEFAULT_PORT = 26_379;
    private static final int SIMULATED_CRASH_STATUS = 99;

    /** As in Redis, a sentinel accepts a data server's options, and those about data mean nothing to it. */
    static final List<Option<?>> OPTIONS = Stream.of(
                    DataServer.OPTIONS.stream(), Stream.<Option<?>>of(SentinelStateFile.LINES))
            .<Option<?>>flatMap(options -> options)
            .toList();

    private final Frontend frontend;
    private final SentinelStateFile stateFile;
    private final Sentinel sentinel;
    private final Consumer<Event> timeline;

    SentinelServer(Config config, VertxLoop loop, UnaryOperator<Dialer> route, SentinelStateFile stateFile) {
        this.stateFile = stateFile;
        frontend = new Frontend(config, loop, route, RunIdentity.create(true), 1);
        var environment = new SentinelEnvironment(
                loop,
                frontend.dialer,
                new SplittableRandom(new SecureRandom().nextLong()),
                new StateWriter(stateFile, loop),
                new ScriptLauncher(config, loop),
                this);
        sentinel = new Sentinel(stateFile.initialState(), environment);
        frontend.offer(
                new SentinelCommands(sentinel, config, loop, frontend.transport, frontend.clients.outbox()).commands());
        frontend.access.onNewUserLines(lines -> {
            stateFile.keepUsers(lines);
            sentinel.save();
        });
        frontend.info.add(
                Info.Section.SENTINEL, fields -> sentinel.reports().info().forEach(fields::add));
        timeline = config.get(ClientOptions.HTTP_PORT) != 0
                ? HttpWiring.plugIntoSentinel(frontend, sentinel)
                : event -> {};
    }

    /** Sets the defaults that differ from a data server's. */
    static void applyDefaults(Config config) {
        config.set(ClientOptions.PORT, DEFAULT_PORT);
        config.set(ClientOptions.PROTECTED_MODE, false);
    }

    @Override
    public Frontend frontend() {
        return frontend;
    }

    /** The port comes first, so that a second process started on the same file does not write to it. */
    @Override
    public CompletableFuture<Void> start() {
        LOG.info("Running mode=sentinel, port={}.", port());
        return frontend.listen().thenCompose(listening -> startWatching());
    }

    @Override
    public char roleLetter() {
        return 'X';
    }

    @Override
    public int port() {
        return ClientOptions.portForPeers(frontend.config);
    }

    @Override
    public String password() {
        return frontend.config.get(AclOptions.REQUIREPASS);
    }

    @Override
    public void publish(Event event) {
        if (event.isImportant()) {
            LOG.warn("{} {}", event.channel(), event.payload());
        } else {
            LOG.info("{} {}", event.channel(), event.payload());
        }
        frontend.pubSub.publish(Bytes.of(event.channel()), Bytes.of(event.payload()));
        timeline.accept(event);
    }

    @Override
    public void crash() {
        LOG.warn("Sentinel CRASH because of SENTINEL simulate-failure");
        sentinel.stop();
        frontend.clients.outbox().flush();
        frontend.stopped.completeExceptionally(new Exit(SIMULATED_CRASH_STATUS));
    }

    private CompletableFuture<Void> startWatching() {
        var saved = new CompletableFuture<Void>();
        LOG.warn("Sentinel ID is {}", sentinel.id());
        sentinel.start();
        sentinel.whenSaved(failure -> {
            if (failure == null) {
                saved.complete(null);
            } else {
                saved.completeExceptionally(
                        new ConfigException("Sentinel config file " + stateFile.path() + " is not writable: " + failure
                                + ". Exiting... The line \"sentinel state-file <path>\" keeps the state elsewhere."));
            }
        });
        frontend.shutdown.prepareWith((flags, ready) -> {
            var cancelled = new AtomicBoolean();
            sentinel.whenSaved(failure -> {
                if (!cancelled.get()) {
                    ready.run();
                }
            });
            return () -> cancelled.set(true);
        });
        return saved;
    }
}
