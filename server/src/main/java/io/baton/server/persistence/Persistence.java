package io.baton.server.persistence;

import io.baton.platform.EventLoop;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.observe.Info;
import io.baton.server.observe.Ticker;
import io.baton.server.process.Shutdown;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.RdbException;
import io.baton.store.type.Values;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The data on disk: loads it at the start, saves it at the end, and lends snapshots and loading to replication. */
public final class Persistence {
    private static final Logger LOG = LoggerFactory.getLogger(Persistence.class);

    private final EventLoop loop;
    private final Keyspace keyspace;
    private final Snapshots snapshots;
    private final Loading loading;
    private final Dumps dumps;
    private long expiredBeforeLoad;
    private boolean started;
    private boolean loadedDump;

    public Persistence(EventLoop loop, Config config, Keyspace keyspace, Values values, Dispatcher dispatcher) {
        this.loop = loop;
        this.keyspace = keyspace;
        snapshots = new Snapshots(loop, config, keyspace, values);
        loading = new Loading(loop, config, keyspace, values, dispatcher);
        dumps = new Dumps(loop, config, keyspace, snapshots);
        loading.hold(true);
        dispatcher.add(Gate.Stage.DUMP, dumps);
        dispatcher.add(Gate.Stage.LOADING, loading);
        dispatcher.table().add(dumps.commands());
        dispatcher.table().afterEach("flushall", call -> {
            if (keyspace.keyCount() == 0) {
                dumps.onFlushedAll();
            }
        });
    }

    public void plugInto(Info info, Ticker ticker, Shutdown shutdown) {
        info.add(Info.Section.PERSISTENCE, loading::addTo);
        snapshots.addTo(info);
        info.add(Info.Section.PERSISTENCE, dumps::addTo);

        info.onReset(dumps::resetStatistics);
        ticker.onEveryTick(() -> {
            snapshots.sampleMemory();
            if (!loading.isRefusing()) {
                dumps.saveIfDue();
            }
        });
        ticker.every(ProgressLog.PERIOD_MILLIS, loading::logProgress);
        ticker.every(ProgressLog.PERIOD_MILLIS, snapshots::logProgress);
        shutdown.finishWith(this::saveBeforeExit);
    }

    public Snapshots snapshots() {
        return snapshots;
    }

    public Loading loading() {
        return loading;
    }

    public Dumps dumps() {
        return dumps;
    }

    /**
     * Loads the data that is on disk, and gives its annotations, or nothing if there was none. Fails with a {@link
     * ConfigException} that says what to do. Commands are refused until {@link #beginServing}.
     */
    public CompletableFuture<Optional<DumpMetadata>> loadAtStart() {
        var loaded = new CompletableFuture<Optional<DumpMetadata>>();
        Path file = dumps.file();
        long startedMillis = loop.monotonicMillis();
        expiredBeforeLoad = keyspace.counts().expired;
        loading.start(
                file.toFile().length(),
                progress -> {
                    try (InputStream source = Files.newInputStream(file)) {
                        LOG.info("Loading DB in memory from {}", file);
                        return progress.readDump(source);
                    }
                },
                annotations -> {
                    loadedDump = true;
                    LOG.info(
                            "DB loaded from disk: {} seconds",
                            Info.decimal((loop.monotonicMillis() - startedMillis) / 1000.0, 3));
                    loop.execute(() -> loaded.complete(Optional.of(annotations)));
                },
                failure -> {
                    if (failure instanceof NoSuchFileException) {
                        loaded.complete(Optional.empty());
                    } else {
                        loaded.completeExceptionally(new ConfigException(explain(file, failure), failure));
                    }
                });
        return loaded;
    }

    public void beginServing() {
        if (loadedDump) {
            loading.recordCounts(keyspace.keyCount(), keyspace.counts().expired - expiredBeforeLoad);
        }
        dumps.onLoaded();
        loading.hold(false);
        started = true;
    }

    /** Starts a snapshot for replicas, of the data as it is now. No other may be running. */
    public SnapshotExport exportDirectly(DumpMetadata annotations, boolean withKeys, SnapshotExport.Listener listener) {
        return SnapshotExport.direct(loop, snapshots, annotations, withKeys, listener);
    }

    /** The same, but saved as the dump file first. */
    public SnapshotExport exportThroughFile(DumpMetadata annotations, SnapshotExport.Listener listener) {
        return SnapshotExport.throughFile(loop, dumps, annotations, listener);
    }

    /** Starts to take in a master's snapshot, whose size may be -1. It can also become the dump file. */
    public SnapshotImport startImport(long sizeBytes, boolean keepsAsDump, SnapshotImport.Listener listener) {
        if (keepsAsDump && snapshots.isRunning(Snapshots.Purpose.SAVE)) {
            snapshots.abort("the master's snapshot is about to replace the dump");
        }
        return new SnapshotImport(loop, loading, sizeBytes, keepsAsDump ? dumps.newTarget() : null, listener);
    }

    /** Holds the loop while it reads the dump file into a keyspace of its own, which the caller installs or closes. */
    public Keyspace readDumpNow() throws IOException {
        try (InputStream source = Files.newInputStream(dumps.file())) {
            return loading.readNow(source);
        }
    }

    private boolean saveBeforeExit(Set<Shutdown.Flag> flags) {
        snapshots.abort("the server is shutting down");
        // Before the data is loaded, saving would replace the dump with nothing.
        if (!started
                || flags.contains(Shutdown.Flag.NOSAVE)
                || !(flags.contains(Shutdown.Flag.SAVE) || dumps.hasSavePoints())) {
            snapshots.awaitAbandoned();
            return true;
        }
        LOG.info("Saving the final RDB snapshot before exiting.");
        boolean saved = dumps.saveNow();
        if (!saved) {
            LOG.warn(
                    flags.contains(Shutdown.Flag.FORCE)
                            ? "Error trying to save the DB. Exit anyway."
                            : "Error trying to save the DB, can't exit.");
        }
        return saved;
    }

    private static String explain(Path file, Throwable failure) {
        String advice = !(failure instanceof RdbException rdb)
                ? ""
                : rdb.isUnsupported()
                        ? " Remove that from the data with Redis, and save again."
                        : " Restore the file from a backup or a replica, or move it away to start empty.";
        return "Fatal error loading the DB " + file + ": " + DiskJobs.describe(failure) + "." + advice + " Exiting.";
    }
}
