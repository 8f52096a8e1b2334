package io.baton.server;

import io.baton.platform.Dialer;
import io.baton.platform.vertx.VertxLoop;
import io.baton.server.admin.ConfigCommands;
import io.baton.server.admin.InertOptions;
import io.baton.server.admin.StandaloneCommands;
import io.baton.server.aof.AofOptions;
import io.baton.server.aof.AofService;
import io.baton.server.aof.AppendOnlyFile;
import io.baton.server.aof.Host;
import io.baton.server.client.ClientOptions;
import io.baton.server.command.Command;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.data.DataCommands;
import io.baton.server.data.DatabaseCommands;
import io.baton.server.data.Housekeeping;
import io.baton.server.debug.DataProbes;
import io.baton.server.debug.DebugCommand;
import io.baton.server.debug.NodeProbes;
import io.baton.server.memory.MemoryLimits;
import io.baton.server.memory.MemoryOptions;
import io.baton.server.observe.AbsentFeatures;
import io.baton.server.observe.DataInfo;
import io.baton.server.observe.Introspection;
import io.baton.server.observe.RunIdentity;
import io.baton.server.persistence.Persistence;
import io.baton.server.persistence.PersistenceOptions;
import io.baton.server.replication.PersistentStorage;
import io.baton.server.replication.ReplicationOptions;
import io.baton.server.replication.ReplicationService;
import io.baton.server.replication.Server;
import io.baton.server.script.Scripting;
import io.baton.server.tracking.Tracking;
import io.baton.server.transfer.DumpCommands;
import io.baton.server.transfer.MigrateCommand;
import io.baton.store.rdb.DumpMetadata;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wires a data server's parts together. */
final class DataServer implements Node {
    private static final Logger LOG = LoggerFactory.getLogger(DataServer.class);

    static final List<Option<?>> OPTIONS = Stream.of(
                    Frontend.OPTIONS,
                    PersistenceOptions.ALL,
                    AofOptions.ALL,
                    ReplicationOptions.ALL,
                    Scripting.OPTIONS,
                    MemoryOptions.ALL,
                    Introspection.OPTIONS,
                    InertOptions.ALL,
                    List.<Option<?>>of(DatabaseCommands.DATABASES, Tracking.MAX_KEYS))
            .flatMap(List::stream)
            .toList();

    /** Loaded with this class, while the event loop is still starting. */
    private static final List<Command> FIXED_COMMANDS = DataCommands.fixed();

    private final Frontend frontend;
    private final Housekeeping housekeeping;
    private final Persistence persistence;
    private final AofService appendOnly;
    private final ReplicationService replication;

    DataServer(Config config, VertxLoop loop, UnaryOperator<Dialer> route) {
        frontend = new Frontend(
                config,
                loop,
                route,
                RunIdentity.create(false),
                config.get(DatabaseCommands.DATABASES).intValue());
        new DataInfo(frontend.keyspace).addTo(frontend.info);
        housekeeping = new Housekeeping(frontend.keyspace, frontend.dispatcher, loop);
        housekeeping.addTo(frontend.info);

        frontend.offer(frontend.connectionCommands.forDataServer());
        frontend.offer(frontend.pubSubCommands.publishing());
        frontend.offer(frontend.dispatcher.transactions().commands());
        frontend.offer(new ConfigCommands(config, frontend.info, frontend.rewriter).commands());
        frontend.offer(FIXED_COMMANDS);
        frontend.offer(DataCommands.ofNode(config, frontend.dispatcher.waiters()));
        frontend.offer(StandaloneCommands.all(config));
        frontend.offer(new MemoryLimits(config, loop, frontend.keyspace, frontend.clients, frontend.dispatcher)
                .plugInto(frontend.info, frontend.ticker));
        frontend.offer(new Introspection(config, loop, frontend.clients, frontend.dispatcher)
                .plugInto(frontend.info, frontend.ticker));
        frontend.offer(
                new Tracking(config, frontend.keyspace, frontend.clients, frontend.dispatcher).plugInto(frontend.info));

        persistence = new Persistence(loop, config, frontend.keyspace, frontend.values, frontend.dispatcher);
        appendOnly = new AofService(new Host(
                loop, config, frontend.keyspace, frontend.values, frontend.clients, frontend.dispatcher, persistence));
        frontend.offer(appendOnly.commands());
        replication = replicate(frontend, persistence, appendOnly.file());
        appendOnly.plugInto(frontend.info, frontend.ticker, frontend.shutdown);
        AbsentFeatures.addTo(frontend.info);
        persistence.plugInto(frontend.info, frontend.ticker, frontend.shutdown);

        new Scripting(
                        config,
                        loop,
                        frontend.dispatcher,
                        frontend.keyspace,
                        frontend.clients.outbox(),
                        () -> config.get(PersistenceOptions.COMPRESSION))
                .plugInto(frontend.info, frontend.shutdown);

        var dumps = new DumpCommands(config);
        frontend.offer(dumps.commands());
        frontend.offer(new MigrateCommand(loop, config, frontend.dispatcher, dumps, frontend.encryption).commands());
        var debug = new DebugCommand();
        new DataProbes(persistence, dumps).addTo(debug);
        NodeProbes.addTo(debug, housekeeping, frontend.ticker);
        debug.addAction(
                "CHANGE-REPL-ID",
                "Starts a new history, so that no replica can resume.",
                call -> replication.disownHistory());
        debug.add("LOADAOF", "Replaces the data with what the append-only file holds.", appendOnly::reload);
        debug.addAction(
                "AOF-FLUSH-SLEEP <microseconds>",
                "Waits before each write to the append-only file.",
                call -> appendOnly.delayEachWrite(call.integer(2)));
        frontend.offer(debug.commands());
        if (config.get(ClientOptions.HTTP_PORT) != 0) {
            HttpWiring.plugIntoDataServer(frontend);
        }
    }

    @Override
    public Frontend frontend() {
        return frontend;
    }

    @Override
    public CompletableFuture<Void> start() {
        LOG.info("Running mode=standalone, port={}.", ClientOptions.mainPort(frontend.config));
        return frontend.listen().thenCompose(listening -> load()).thenCompose(this::onLoaded);
    }

    private CompletableFuture<Optional<DumpMetadata>> load() {
        LOG.warn("Server initialized");
        // An append-only file does not say where in the replication history it ends.
        return appendOnly.holdsTheData()
                ? appendOnly.loadAtStart().thenApply(loaded -> Optional.empty())
                : persistence.loadAtStart();
    }

    private CompletableFuture<Void> onLoaded(Optional<DumpMetadata> annotations) {
        appendOnly.start();
        replication.start(annotations.map(PersistentStorage::positionOf).orElse(null));
        // Only once the role and the history are known may keys expire, for their deletions belong in that history.
        frontend.ticker.onEveryTick(housekeeping::tick);
        var serving = new CompletableFuture<Void>();
        housekeeping.afterExpiring(() -> {
            persistence.beginServing();
            LOG.info("Ready to accept connections");
            serving.complete(null);
        });
        return serving;
    }

    @Override
    public char roleLetter() {
        return frontend.dispatcher.isReplica() ? 'S' : 'M';
    }

    private static ReplicationService replicate(
            Frontend frontend, Persistence persistence, AppendOnlyFile appendOnlyFile) {
        var server = new Server(
                frontend.config,
                frontend.loop,
                frontend.keyspace,
                frontend.clients,
                frontend.dispatcher,
                new PersistentStorage(frontend.config, frontend.loop, persistence, appendOnlyFile),
                reason -> frontend.stopped.completeExceptionally(new ConfigException(reason)));
        var service = new ReplicationService(server, frontend.dialer, frontend.shutdown);
        service.addTo(frontend.info, frontend.ticker);
        frontend.offer(service.commands());
        persistence.dumps().annotateWith(() -> PersistentStorage.annotationsOf(service.position()));
        return service;
    }
}
