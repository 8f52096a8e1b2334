package io.baton.server.persistence;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.RdbWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs snapshots, one at a time, for the dump, the append-only file and the replicas. */
public final class SnapshotRunner {
    /** Who a snapshot is for. */
    public enum Purpose {
        /** The dump file, and nothing else waits for it. */
        SAVE,
        REPLICAS,
        AOF_BASE,
        /** A copy of data that a sync is about to replace. */
        ROLLBACK
    }

    private record Running(
            Purpose purpose,
            SnapshotJob job,
            Optional<Snapshot> snapshot,
            long startedMillis,
            Consumer<Optional<String>> onEnd) {}

    private static final long ABANDON_WAIT_MILLIS = 2000;

    private final Workers workers;
    private final EventLoop loop;
    private final Config config;
    private final Keyspace keyspace;
    private final BooleanSupplier dataIsMissing;

    private final List<Runnable> idleListeners = new ArrayList<>();
    private CompletableFuture<Void> lastAbandoned = CompletableFuture.completedFuture(null);
    private @Nullable Running running;
    private boolean aborted;
    private long started;
    private long peakFrozenBytes;

    SnapshotRunner(Workers workers, EventLoop loop, Config config, Keyspace keyspace, BooleanSupplier dataIsMissing) {
        this.dataIsMissing = dataIsMissing;
        this.workers = workers;
        this.loop = loop;
        this.config = config;
        this.keyspace = keyspace;
    }

    /** Whether no snapshot can start now. */
    public boolean isBusy() {
        return running != null || dataIsMissing.getAsBoolean();
    }

    public boolean isRunning(Purpose purpose) {
        return running != null && running.purpose() == purpose;
    }

    /** The listener runs, in a later turn, whenever a snapshot has ended. */
    public void onIdle(Runnable listener) {
        idleListeners.add(listener);
    }

    /**
     * Starts a snapshot of the data as it is now. There must be no other. {@code onEnd} is not called after a cancel.
     */
    Cancellable start(
            Purpose purpose,
            DumpMetadata metadata,
            boolean withKeys,
            SnapshotTarget target,
            Consumer<Optional<String>> onEnd) {
        return start(purpose, withKeys, snapshot -> dumpOf(snapshot, metadata), target, onEnd);
    }

    /** The same, for the append-only file's base, in the form that the caller chooses. */
    public Cancellable startAofBase(
            Function<Snapshot, SnapshotSerializer> form, SnapshotTarget target, Consumer<Optional<String>> onEnd) {
        return start(Purpose.AOF_BASE, true, snapshot -> form.apply(requireNonNull(snapshot)), target, onEnd);
    }

    /** Without a snapshot, the dump has no keys. */
    public SnapshotSerializer dumpOf(@Nullable Snapshot snapshot, DumpMetadata metadata) {
        return new DumpSerializer(
                new RdbWriter(
                        snapshot,
                        keyspace,
                        metadata,
                        loop.wallMillis(),
                        metadata.reader()
                                .orElse(config.get(PersistenceOptions.FIELD_EXPIRY_FORMAT)
                                        .dialectFor(keyspace))),
                new RdbEncoder(config.get(PersistenceOptions.COMPRESSION), config.get(PersistenceOptions.CHECKSUM)));
    }

    public Bytes emptyDump(DumpMetadata metadata) {
        SnapshotSerializer serializer = dumpOf(null, metadata);
        var buffer = new RdbBuffer();
        boolean more = true;
        while (more) {
            more = serializer.writeSome(buffer);
        }
        Bytes dump = new RdbBuffer()
                .putRaw(serializer.encode(buffer))
                .putRaw(serializer.trailer())
                .take();
        buffer.clear();
        return dump;
    }

    private Cancellable start(
            Purpose purpose,
            boolean withKeys,
            Function<@Nullable Snapshot, SnapshotSerializer> form,
            SnapshotTarget target,
            Consumer<Optional<String>> onEnd) {
        if (running != null) {
            throw new IllegalStateException("a snapshot is running");
        }
        Snapshot snapshot = withKeys ? keyspace.startSnapshot() : null;
        SnapshotJob job = new SnapshotJob(workers, loop, config, form.apply(snapshot), target, failure -> {
            // That is no fault of the disk's, for which writes would be refused.
            aborted = failure.isPresent() && snapshot != null && snapshot.isOutOfMemory();
            release();
            onEnd.accept(failure);
        });
        var current = new Running(purpose, job, Optional.ofNullable(snapshot), loop.monotonicMillis(), onEnd);
        running = current;
        aborted = false;
        started++;
        peakFrozenBytes = 0;
        job.start();
        return () -> {
            if (running != null && running.job() == job) {
                lastAbandoned = job.cancel();
                release();
            }
        };
    }

    /** Ends the running snapshot, if any, as a failure for this reason. */
    void abort(String reason) {
        Running victim = running;
        if (victim != null) {
            aborted = true;
            lastAbandoned = victim.job().cancel();
            release();
            victim.onEnd().accept(Optional.of(reason));
        }
    }

    /** Whether the last snapshot failed through no fault of its target's. */
    public boolean wasAborted() {
        return aborted;
    }

    /** Holds the loop until the snapshot is written. There must be no other. */
    void writeNow(DumpMetadata metadata, SnapshotTarget target) throws IOException {
        // A cancelled job that was already committing must not replace this newer file afterwards.
        awaitAbandoned();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            new SnapshotJob(workers, loop, config, dumpOf(snapshot, metadata), target, ignored -> {}).runNow();
        }
    }

    /** Blocks for a moment, until a cancelled job has removed its temporary file. */
    void awaitAbandoned() {
        workers.awaitAtMost(lastAbandoned, ABANDON_WAIT_MILLIS);
        lastAbandoned = CompletableFuture.completedFuture(null);
    }

    long runningSeconds(Purpose... purposes) {
        return running != null && List.of(purposes).contains(running.purpose())
                ? (loop.monotonicMillis() - running.startedMillis()) / 1000
                : -1;
    }

    public long peakFrozenBytes() {
        return peakFrozenBytes;
    }

    void logProgress() {
        if (running != null && running.snapshot().isPresent()) {
            String job = switch (running.purpose()) {
                case SAVE -> "Saving the dump";
                case REPLICAS -> "Writing the snapshot for replicas";
                case AOF_BASE -> "Rewriting the append-only file";
                case ROLLBACK -> "Saving the rollback file";
            };
            ProgressLog.keys(
                    job,
                    loop.monotonicMillis() - running.startedMillis(),
                    running.job().keysWritten(),
                    running.snapshot().get().keyCount());
        }
    }

    /** A snapshot that waits for a slow target would not notice by itself. */
    void abortIfOutOfMemory() {
        if (running != null
                && running.snapshot().filter(Snapshot::isOutOfMemory).isPresent()) {
            abort("no memory to keep old values for the snapshot");
        }
    }

    void sampleMemory() {
        peakFrozenBytes = Math.max(peakFrozenBytes, frozenBytes());
    }

    /** Redis's fields about its forked child, with the snapshot in the child's place. */
    void install(Extensions node) {
        node.addInfo(Info.Section.PERSISTENCE, fields -> {
            sampleMemory();
            long total = running == null
                    ? 0
                    : running.snapshot().map(Snapshot::keyCount).orElse(0L);
            long done = running == null ? 0 : running.job().keysWritten();
            fields.add("current_cow_peak", running == null ? 0 : peakFrozenBytes)
                    .add("current_cow_size", frozenBytes())
                    .add("current_cow_size_age", 0)
                    .addDecimal("current_fork_perc", 100.0 * done / Math.max(1, total))
                    .add("current_save_keys_processed", done)
                    .add("current_save_keys_total", total)
                    .add("module_fork_in_progress", false)
                    .add("module_fork_last_cow_size", 0);
        });
        node.addInfo(
                Info.Section.STATS, fields -> fields.add("latest_fork_usec", 0).add("total_forks", started));
        node.onResetStatistics(() -> started = 0);
        node.onEveryTick(this::abortIfOutOfMemory);
    }

    private long frozenBytes() {
        return running == null ? 0 : keyspace.snapshotBytes();
    }

    private void release() {
        requireNonNull(running).snapshot().ifPresent(Snapshot::close);
        running = null;
        idleListeners.forEach(listener -> loop.schedule(0, listener));
    }
}
