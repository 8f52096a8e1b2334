package io.baton.server.persistence;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.platform.Workers;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.server.node.Phase;
import io.baton.server.node.Shutdown;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.rdb.DumpMetadata;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads the dump at the start and saves it at the end, and lends snapshots and loading to replication and the AOF. */
public final class DumpFeature implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(DumpFeature.class);

    private final Config config;
    private final EventLoop loop;
    private final Workers workers;
    private final Disk disk;
    private final Keyspace keyspace;
    private final SnapshotRunner snapshots;
    private final DataLoader loading;
    private final DumpFile dumpFile;
    private long expiredBeforeLoad;
    private boolean started;
    private boolean startsFromDump;
    private @Nullable DumpMetadata loaded;

    public DumpFeature(Platform platform, Config config, Keyspace keyspace, CallRunner runner, MemoryLedger memory) {
        this.config = config;
        loop = platform.loop();
        workers = platform.workers();
        disk = platform.disk();
        this.keyspace = keyspace;
        loading = new DataLoader(workers, loop, config, keyspace, runner, memory);
        snapshots = new SnapshotRunner(workers, loop, config, keyspace, loading::hasDroppedData);
        dumpFile = new DumpFile(
                loop, config, keyspace, snapshots, disk, platform.process().id(), runner);
        loading.hold(true);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(dumpFile.commands());
        node.addGate(Gate.Stage.DUMP, dumpFile);
        node.addGate(Gate.Stage.LOADING, loading);
        node.afterCommand("flushall", call -> {
            if (keyspace.keyCount() == 0) {
                dumpFile.onFlushedAll();
            }
        });
        node.awaitAt(Phase.RECOVER, this::loadAtStart);
        node.at(Phase.SERVE, this::beginServing);
        node.addInfo(Info.Section.PERSISTENCE, loading::addTo);
        snapshots.install(node);
        loading.install(node);
        node.addInfo(Info.Section.PERSISTENCE, dumpFile::addTo);

        node.onResetStatistics(dumpFile::resetStatistics);
        node.onEveryTick(() -> {
            snapshots.sampleMemory();
            if (!loading.isRefusing()) {
                dumpFile.saveIfDue();
            }
        });
        node.every(ProgressLog.PERIOD_MILLIS, loading::logProgress);
        node.every(ProgressLog.PERIOD_MILLIS, snapshots::logProgress);
        var earlySave = new EarlySave(dumpFile, snapshots);
        node.whenShutdownWaits(flags -> {
            if (savesAtExit(flags)) {
                earlySave.start();
            }
        });
        node.beforeShutdown((flags, ready) -> earlySave.await(ready));
        node.atShutdown(this::saveBeforeExit);
    }

    public SnapshotRunner snapshots() {
        return snapshots;
    }

    public DataLoader loading() {
        return loading;
    }

    public DumpFile file() {
        return dumpFile;
    }

    /** False if this start left the loading to the append-only file. */
    public boolean startsFromDump() {
        return startsFromDump;
    }

    /** What the dump that was loaded at the start says about itself; null if none was. */
    public @Nullable DumpMetadata loadedAtStart() {
        return loaded;
    }

    /** Fails with a {@link ConfigException} that says what to do. Commands are refused until {@link #beginServing}. */
    private CompletableFuture<Void> loadAtStart() {
        LOG.warn("Server initialized");
        startsFromDump = !config.get(PersistenceOptions.APPEND_ONLY);
        return startsFromDump ? loadDump() : CompletableFuture.completedFuture(null);
    }

    private CompletableFuture<Void> loadDump() {
        var done = new CompletableFuture<Void>();
        Path file = dumpFile.path();
        long startedMillis = loop.monotonicMillis();
        expiredBeforeLoad = keyspace.counts().expired;
        loading.start(
                disk.sizeOrZero(file),
                progress -> {
                    try (InputStream source = disk.read(file)) {
                        LOG.info("Loading DB in memory from {}", file);
                        return progress.readDump(source);
                    }
                },
                metadata -> {
                    loaded = metadata;
                    LOG.info(
                            "DB loaded from disk: {} seconds",
                            Info.decimal((loop.monotonicMillis() - startedMillis) / 1000.0, 3));
                    loop.execute(() -> done.complete(null));
                },
                failure -> {
                    if (failure instanceof NoSuchFileException) {
                        done.complete(null);
                    } else {
                        done.completeExceptionally(new ConfigException(explain(file, failure), failure));
                    }
                });
        return done;
    }

    private void beginServing() {
        if (loaded != null) {
            loading.recordCounts(keyspace.keyCount(), keyspace.counts().expired - expiredBeforeLoad);
        }
        dumpFile.onLoaded();
        loading.hold(false);
        started = true;
        LOG.info("Ready to accept connections");
    }

    /** Starts a snapshot for replicas, of the data as it is now. No other may be running. */
    public SnapshotExport exportDirectly(DumpMetadata metadata, boolean withKeys, SnapshotExport.Listener listener) {
        return SnapshotExport.direct(loop, workers, snapshots, metadata, withKeys, listener);
    }

    /** The same, but saved as the dump file first. */
    public SnapshotExport exportThroughFile(DumpMetadata metadata, SnapshotExport.Listener listener) {
        return SnapshotExport.throughFile(loop, workers, disk, dumpFile, metadata, listener);
    }

    /** Ends a save or a rewrite of the append-only file, which start again by themselves. */
    public void abortOwnSnapshot(String reason) {
        if (snapshots.isRunning(SnapshotRunner.Purpose.SAVE) || snapshots.isRunning(SnapshotRunner.Purpose.AOF_BASE)) {
            snapshots.abort(reason);
        }
    }

    /** Saves the data as it is now to a file of its own. No other snapshot may be running. */
    public void saveCopy(Path file, DumpMetadata metadata, Consumer<Optional<String>> onEnd) {
        var target = new FileTarget(disk, file, config.get(PersistenceOptions.INCREMENTAL_FSYNC));
        snapshots.start(SnapshotRunner.Purpose.ROLLBACK, metadata, true, target, onEnd);
    }

    /** Starts to take in a master's snapshot, whose size may be -1. It can also become the dump file. */
    public SnapshotImport startImport(long sizeBytes, boolean keepsAsDump, SnapshotImport.Listener listener) {
        if (keepsAsDump && snapshots.isRunning(SnapshotRunner.Purpose.SAVE)) {
            snapshots.abort("the master's snapshot is about to replace the dump");
        }
        SyncSpool spool = loading.hasRoomForSecondCopy()
                ? null
                : new SyncSpool(disk, disk.temporaryBeside(dumpFile.path()), snapshots);
        return new SnapshotImport(
                loop, workers, loading, sizeBytes, keepsAsDump ? dumpFile.newTarget() : null, spool, listener);
    }

    /** Holds the loop while it reads the dump file into a keyspace of its own, which the caller installs or closes. */
    public Keyspace readDumpNow() throws IOException {
        try (InputStream source = disk.read(dumpFile.path())) {
            return loading.readNow(source);
        }
    }

    private boolean savesAtExit(Set<Shutdown.Flag> flags) {
        // Before the data is loaded, saving would replace the dump with nothing.
        return started
                && !loading.hasDroppedData()
                && !flags.contains(Shutdown.Flag.NOSAVE)
                && (flags.contains(Shutdown.Flag.SAVE) || dumpFile.hasSavePoints());
    }

    private boolean saveBeforeExit(Set<Shutdown.Flag> flags) {
        snapshots.abort("the server is shutting down");
        if (!savesAtExit(flags)) {
            snapshots.awaitAbandoned();
            return true;
        }
        LOG.info("Saving the final RDB snapshot before exiting.");
        boolean saved = dumpFile.saveNow();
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
                ? (failure instanceof OutOfMemoryError ? " Give the node more memory." : "")
                : rdb.isUnsupported()
                        ? " Remove that from the data with Redis, and save again."
                        : " Restore the file from a backup or a replica, or move it away to start empty.";
        return "Fatal error loading the DB " + file + ": " + DiskJobs.describe(failure) + "." + advice + " Exiting.";
    }
}
