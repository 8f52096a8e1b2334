package io.baton.server.persistence;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.RdbReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds new data aside, on a worker, and swaps it in once it is whole. Meanwhile it may have commands refused. */
public final class DataLoader implements Gate {
    private static final Logger LOG = LoggerFactory.getLogger(DataLoader.class);
    private static final String REFUSAL = CommandException.loading().reply();

    /** Fills the new keyspace, on the worker. */
    interface Reader {
        DumpMetadata read(Progress progress) throws IOException;
    }

    /** The append-only file's way through its parts, of which a dump may be the first. */
    private static final class Replaying {
        final long sizeBytes;
        final long startedMillis;
        long doneBytes;

        Replaying(long sizeBytes, long startedMillis) {
            this.sizeBytes = sizeBytes;
            this.startedMillis = startedMillis;
        }
    }

    private final Workers workers;
    private final EventLoop loop;
    private final Config config;
    private final Keyspace keyspace;

    private final CallRunner runner;
    private final MemoryLedger memory;
    private final List<Runnable> listeners = new ArrayList<>();
    private @Nullable Load current;
    private long lastKeysLoaded;
    private long lastKeysExpired;
    private boolean holding;
    private boolean lastRanOutOfMemory;
    private boolean hasDroppedData;
    private Consumer<String> onDataLost = reason -> {};
    private @Nullable Replaying replaying;

    DataLoader(
            Workers workers, EventLoop loop, Config config, Keyspace keyspace, CallRunner runner, MemoryLedger memory) {
        this.memory = memory;
        this.workers = workers;
        this.loop = loop;
        this.config = config;
        this.keyspace = keyspace;

        this.runner = runner;
    }

    /** Whether commands are refused. */
    public boolean isRefusing() {
        return holding || isReplaying() || (current != null && current.refusesClients);
    }

    /** Whether data is being loaded, with commands refused or not. */
    public boolean isLoading() {
        return isRefusing() || current != null;
    }

    public boolean isReplaying() {
        return replaying != null;
    }

    /** Refuses commands, and reports progress through so many bytes, until {@link #endReplay}. */
    public void beginReplay(long sizeBytes) {
        replaying = new Replaying(sizeBytes, loop.wallMillis());
    }

    public void reportReplayed(long bytes) {
        requireNonNull(replaying).doneBytes = bytes;
    }

    public void endReplay() {
        replaying = null;
    }

    /** Replaces the data with the dump that the source begins with, and tells how long that was. */
    public void loadDump(InputStream source, ObjLongConsumer<DumpMetadata> onLoaded, Consumer<Throwable> onFailed) {
        var length = new AtomicLong();
        Reader reader = progress -> {
            DumpMetadata metadata = progress.readDump(source);
            length.set(progress.bytesLoaded);
            return metadata;
        };
        start(-1, reader, metadata -> onLoaded.accept(metadata, length.get()), onFailed);
    }

    /** Replaces the data with nothing, for a replay that has no dump to begin with. */
    public void loadNothing() {
        runner.runInBackground(() -> keyspace.replaceWith(keyspace.sibling()));
    }

    /** The listener runs whenever the data is replaced, before any write to the new data. */
    public void onReplaced(Runnable listener) {
        listeners.add(listener);
    }

    @Override
    public @Nullable String refusal(Call call) {
        return isRefusing() && !call.has(CommandFlag.LOADING) ? REFUSAL : null;
    }

    void install(Extensions node) {
        onDataLost = node::panic;
        node.countMemory(MemoryLedger.Use.LOADING, () -> current == null ? 0 : current.progress.stagedBytes);
    }

    /** Whether a dataset like the present one is likely to fit beside it. */
    boolean hasRoomForSecondCopy() {
        return keyspace.keyCount() == 0
                || (!lastRanOutOfMemory && keyspace.reservedBytes() < memory.roomForLoadingBytes());
    }

    /** Whether the data is gone to make room for what is being loaded. Nothing may be saved then. */
    boolean hasDroppedData() {
        return hasDroppedData;
    }

    /** Refuses commands, or stops doing so, whatever is being loaded. For start-up. */
    void hold(boolean on) {
        holding = on;
    }

    /** The size is -1 if unknown. Neither callback runs after a cancel. */
    Load start(long sizeBytes, Reader reader, Consumer<DumpMetadata> onLoaded, Consumer<Throwable> onFailed) {
        var load = new Load(sizeBytes);
        current = load;
        Worker worker = workers.newWorker("baton-load");
        worker.execute(() -> {
            try {
                DumpMetadata metadata = reader.read(load.progress);
                loop.execute(() -> load.end(
                        () -> install(load.progress, () -> onLoaded.accept(metadata)), load.progress.staged::close));
            } catch (IOException | RuntimeException | OutOfMemoryError failure) {
                load.progress.staged.close();
                loop.execute(() -> {
                    lastRanOutOfMemory |= failure instanceof OutOfMemoryError;
                    load.exitIfDataIsGone(DiskJobs.describe(failure));
                    load.end(() -> onFailed.accept(failure), () -> {});
                });
            }
        });
        worker.shutdown();
        return load;
    }

    /** Holds the loop; for {@code DEBUG RELOAD}. The caller installs the result or closes it. */
    Keyspace readNow(InputStream source) throws IOException {
        var progress = new Progress();
        try {
            progress.readDump(source);
        } catch (IOException | RuntimeException | OutOfMemoryError failure) {
            progress.staged.close();
            throw failure;
        }
        recordCounts(progress.keysLoaded, 0);
        return progress.staged;
    }

    void recordCounts(long keysLoaded, long keysExpired) {
        lastKeysLoaded = keysLoaded;
        lastKeysExpired = keysExpired;
        LOG.info("Done loading RDB, keys loaded: {}, keys expired: {}.", keysLoaded, keysExpired);
    }

    void addTo(Info.Fields fields) {
        fields.add("loading", isRefusing())
                .add("async_loading", current != null && !isRefusing())
                .add("rdb_last_load_keys_expired", lastKeysExpired)
                .add("rdb_last_load_keys_loaded", lastKeysLoaded);
        long dumpBytes = current == null ? 0 : current.progress.bytesLoaded;
        if (replaying != null) {
            addProgress(fields, replaying.startedMillis, replaying.doneBytes + dumpBytes, replaying.sizeBytes);
        } else if (current != null) {
            addProgress(fields, current.startedMillis, dumpBytes, Math.max(0, current.sizeBytes));
        }
    }

    void logProgress() {
        long dumpBytes = current == null ? 0 : current.progress.bytesLoaded;
        if (replaying != null) {
            ProgressLog.bytes(
                    "Loading the append-only file",
                    loop.wallMillis() - replaying.startedMillis,
                    replaying.doneBytes + dumpBytes,
                    replaying.sizeBytes);
        } else if (current != null) {
            ProgressLog.bytes(
                    holding ? "Loading the dump" : "Loading the master's snapshot",
                    loop.wallMillis() - current.startedMillis,
                    dumpBytes,
                    current.sizeBytes);
        }
    }

    private void addProgress(Info.Fields fields, long startedMillis, long loaded, long total) {
        long elapsedSeconds = (loop.wallMillis() - startedMillis) / 1000;
        fields.add("loading_start_time", startedMillis / 1000)
                .add("loading_total_bytes", total)
                .add("loading_rdb_used_mem", 0)
                .add("loading_loaded_bytes", loaded)
                .addDecimal("loading_loaded_perc", total == 0 ? 0 : 100.0 * loaded / total)
                .add(
                        "loading_eta_seconds",
                        elapsedSeconds == 0 ? 1 : elapsedSeconds * Math.max(0, total - loaded) / (loaded + 1));
    }

    private void install(Progress progress, Runnable then) {
        runner.runInBackground(() -> {
            keyspace.replaceWith(progress.staged);
            hasDroppedData = false;
            lastRanOutOfMemory = false;
            if (!holding || isReplaying()) {
                recordCounts(progress.keysLoaded, 0);
            }
            listeners.forEach(Runnable::run);
            then.run();
        });
    }

    /** One load, as the loop sees it. */
    final class Load {
        private final Progress progress = new Progress();
        private final Cancellable stagedMemory = loop.resources().add(progress.staged::close);
        private final long sizeBytes;
        private final long startedMillis = loop.wallMillis();
        private boolean refusesClients;
        private boolean reliesOnSuccess;

        private Load(long sizeBytes) {
            this.sizeBytes = sizeBytes;
        }

        void refuseClients() {
            refusesClients = true;
        }

        /** Frees the present data to make room, unless this load is cancelled. From then on it has to succeed. */
        void dropPresentData(Runnable then) {
            runner.runInBackground(() -> {
                if (!progress.cancelled) {
                    LOG.warn("Dropping the old data, because the master's does not fit beside it");
                    refusesClients = true;
                    reliesOnSuccess = true;
                    hasDroppedData = true;
                    long freedBytes = keyspace.reservedBytes();
                    keyspace.replaceWith(keyspace.sibling());
                    keyspace.reclaimer().reclaimAll();
                    long roomBytes = memory.roomForLoadingBytes();
                    memory.setRoomForLoading(roomBytes + Math.min(freedBytes, Long.MAX_VALUE - Math.max(0, roomBytes)));
                }
                then.run();
            });
        }

        void cancel() {
            exitIfDataIsGone("the sync was given up");
            stop();
        }

        /** An empty node must not go on under the history of the data that it has dropped. */
        private void exitIfDataIsGone(String cause) {
            if (reliesOnSuccess && hasDroppedData) {
                onDataLost.accept(
                        "The old data was dropped to make room for the master's, which then could not be loaded: "
                                + cause + ". Exiting.");
            }
        }

        private void stop() {
            progress.cancelled = true;
            current = current == this ? null : current;
        }

        private void end(Runnable outcome, Runnable ifCancelled) {
            boolean cancelled = progress.cancelled;
            stop();
            stagedMemory.cancel();
            (cancelled ? ifCancelled : outcome).run();
        }
    }

    /** One load, as its worker sees it. */
    final class Progress {
        private static final int KEYS_PER_REPORT = 64;

        private final Keyspace staged = keyspace.sibling();

        final boolean verifiesChecksum = config.get(PersistenceOptions.CHECKSUM);
        private final Setting<Long> delay = config.setting(PersistenceOptions.KEY_LOAD_DELAY);
        private volatile long bytesLoaded;
        private volatile boolean cancelled;
        private volatile long stagedBytes;
        private long keysLoaded;

        Progress() {
            staged.limitBy(moreBytes -> {
                stagedBytes = staged.reservedBytes() + moreBytes;
                return stagedBytes <= memory.roomForLoadingBytes();
            });
        }

        DumpMetadata readDump(InputStream source) throws IOException {
            var reader = new RdbReader(source, staged, workers);
            DumpMetadata metadata = reader.read(verifiesChecksum, () -> {
                if (cancelled) {
                    throw new CancellationException();
                }
                if (keysLoaded % KEYS_PER_REPORT == 0) {
                    bytesLoaded = reader.offset();
                }
                DiskJobs.delay(workers, delay.get(), keysLoaded, reader.keysLoaded());
                keysLoaded = reader.keysLoaded();
            });
            bytesLoaded = reader.offset();
            return metadata;
        }
    }
}
