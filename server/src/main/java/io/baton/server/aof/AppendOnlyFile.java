package io.baton.server.aof;

import io.baton.platform.Cancellable;
import io.baton.platform.Worker;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.server.persistence.SnapshotRunner;
import io.baton.server.persistence.SnapshotSerializer;
import io.baton.store.export.CommandRewriter;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.rdb.DumpMetadata;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tracks the state of the append-only file (off, waiting for a new base, or complete), and runs its rewrites. */
public final class AppendOnlyFile {
    private static final Logger LOG = LoggerFactory.getLogger(AppendOnlyFile.class);
    private static final DumpMetadata BASE = new DumpMetadata("", 0, 0, "", true);

    private enum State {
        OFF,
        /** The files on disk are an earlier history, which no write may be added to. */
        AWAITING_BASE,
        ON
    }

    private final AofContext context;
    private final Config config;
    private final SnapshotRunner snapshots;
    private final IncrementFile increment;
    private final FsyncSchedule fsyncs;
    private final WriteQueue queue;
    private final EffectAppender appender;
    private final RewriteSchedule rewrites;
    private AofFolder folder;
    private State state = State.OFF;
    private @Nullable Rewrite rewrite;
    private @Nullable String fsyncFailure;
    private String loadedMark = "";
    private @Nullable DataHistory loadedHistory;
    private long unnotedAtStart;
    private long drafts;
    private long baseBytes;
    /** The files' size, less what the queue has written in this process. */
    private long sizeAtZero;

    AppendOnlyFile(AofContext context) {
        this.context = context;
        config = context.config();
        snapshots = context.dumps().snapshots();
        increment = new IncrementFile(context.disk(), context.workers().newMutex());
        folder = new AofFolder(config, context.disk());
        fsyncs = new FsyncSchedule(context.loop(), config, snapshots, increment, this::onFsyncFailed);
        queue = new WriteQueue(context, increment, fsyncs);
        appender = new EffectAppender(queue, context.calls().keyspace(), config);
        rewrites = new RewriteSchedule(context.loop(), config, snapshots, context.processId());
    }

    void install(Extensions node) {
        node.addEffectSink(appender);
        node.addReplyBarrier(queue);
        context.clients().outbox().beforeEachFlush(appender::noteHistory);
    }

    public boolean isEnabled() {
        return state != State.OFF;
    }

    /** Turns true once every write so far is on disk, in files that a restart would load. */
    public BooleanSupplier fsyncOfWritesSoFar() {
        long wanted = queue.appendedBytes();
        return () -> state == State.ON && fsyncs.syncedBytes() >= wanted;
    }

    /** The listener runs whenever more is on disk. */
    public void onFsync(Runnable listener) {
        fsyncs.listen(listener);
    }

    /** Whether each write is on disk, in files that a restart would load, before it is acknowledged. */
    public boolean syncsEachWrite() {
        return state == State.ON && fsyncs.isAlways();
    }

    /** Overrides {@code no-appendfsync-on-rewrite} while the condition holds. */
    public void insistOnFsyncWhile(BooleanSupplier condition) {
        fsyncs.insistWhile(condition);
    }

    /** Notes in the file where the data so far stands. Not for use within a transaction. */
    public void mark(String text) {
        appender.mark(text);
        context.clients().outbox().scheduleFlush();
    }

    /** The last mark in the files that were loaded; empty if there was none. */
    public String loadedMark() {
        return loadedMark;
    }

    /** Has the file record the data's history from now on; null stands for none. */
    public void recordHistory(Supplier<@Nullable DataHistory> current) {
        appender.recordHistory(current);
    }

    /** That of the files that were loaded; null if they have none. */
    public @Nullable DataHistory loadedHistory() {
        return loadedHistory;
    }

    /** The files hold less than their marks say, since a command was cut from them or failed. */
    void distrustMarks() {
        loadedMark = "";
        appender.mark("-");
    }

    void onNotesLoaded(HistoryNotes.Reader notes) {
        loadedHistory = notes.history();
        unnotedAtStart = notes.unnotedCommands();
        if (notes.wasEdited()) {
            LOG.warn("The append-only file has been edited, so the next sync is a full one. It is rewritten.");
            rewrites.schedule(true);
        }
    }

    void onMarkLoaded(String text) {
        if (!text.isEmpty()) {
            loadedMark = text;
            appender.mark(text);
        }
    }

    boolean awaitsBase() {
        return state == State.AWAITING_BASE;
    }

    boolean isRewriting() {
        return rewrite != null;
    }

    /** Why writes cannot be kept, or null. */
    @Nullable
    String failure() {
        return fsyncFailure != null ? fsyncFailure : queue.failure();
    }

    WriteQueue queue() {
        return queue;
    }

    /** The folder follows {@code dir} only while no file in it is in use. */
    AofFolder folder() {
        if (!appender.isListening()
                && rewrite == null
                && !folder.path().equals(new AofFolder(config, context.disk()).path())) {
            folder = new AofFolder(config, context.disk());
        }
        return folder;
    }

    /** Goes on with the files that were just loaded, or creates the first ones. */
    void resume(Consumer<Optional<Throwable>> onEnd) {
        AofFolder place = folder;
        boolean isDump = config.get(AofOptions.RDB_PREAMBLE);
        Bytes emptyBase = isDump ? snapshots.emptyDump(BASE) : Bytes.EMPTY;
        changeFiles(() -> place.resume(increment, emptyBase, isDump), failure -> {
            if (failure.isEmpty()) {
                state = State.ON;
                appender.begin(unnotedAtStart);
            }
            onEnd.accept(failure);
        });
    }

    /** Leaves the files as they are until a new base, with the writes that follow it, replaces them all at once. */
    void beginHistory() {
        leaveFiles();
        state = State.AWAITING_BASE;
        rewrites.schedule(true);
        if (snapshots.isBusy()) {
            LOG.warn(
                    "AOF was enabled but there is already another background operation. An AOF background was scheduled to start when possible.");
        }
        // Later, because a snapshot must not begin within a transaction.
        context.loop().execute(this::rewriteIfDue);
    }

    void switchOff() {
        leaveFiles();
        state = State.OFF;
        fsyncFailure = null;
        rewrites.schedule(false);
    }

    /** Returns whether the rewrite has started, rather than having to wait. */
    boolean requestRewrite(boolean mayStartNow) {
        rewrites.schedule(true);
        if (mayStartNow) {
            rewriteIfDue();
        }
        return isRewriting();
    }

    void rewriteIfDue() {
        boolean possible = rewrite == null
                && !snapshots.isBusy()
                && !context.dumps().loading().isRefusing();
        if (possible
                && (rewrites.isDue()
                        || (state == State.ON
                                && failure() == null
                                && rewrites.isDueToGrowth(sizeBytes(), baseBytes)))) {
            rewrite = new Rewrite();
            rewrite.start();
        }
    }

    void cancelRewrite() {
        if (rewrite != null) {
            rewrite.drop();
            rewrites.onCancelled();
        }
    }

    void tick() {
        appender.noteHistory();
        queue.advance();
        fsyncs.syncIfDue(queue.writtenBytes());
        rewriteIfDue();
    }

    /** Holds the loop until every write is on disk. Returns false if that failed. */
    boolean syncNow() {
        appender.noteHistory();
        queue.submit("sync the append-only file", increment::sync);
        return queue.drainNow() && failure() == null;
    }

    void removeHistory() {
        if (!config.get(AofOptions.KEEP_HISTORY)) {
            AofFolder place = folder;
            queue.submit(
                    "remove the replaced parts of the append-only file",
                    () -> place.removeHistory(this::closeInBackground));
        }
    }

    void addTo(Info.Fields fields) {
        fields.add("aof_enabled", isEnabled());
        rewrites.addTo(fields);
        fields.add("aof_last_write_status", failure() == null ? "ok" : "err");
        if (isEnabled()) {
            fields.add("aof_current_size", sizeBytes())
                    .add("aof_base_size", baseBytes)
                    .add("aof_pending_rewrite", rewrites.isScheduled())
                    .add("aof_buffer_length", queue.waitingBytes());
            fsyncs.addTo(fields);
        }
    }

    void resetStatistics() {
        rewrites.resetStatistics();
        fsyncs.resetStatistics();
    }

    static void closeQuietly(Closeable file) {
        try {
            file.close();
        } catch (IOException failure) {
            LOG.debug("Could not close a file that was only read", failure);
        }
    }

    private void closeInBackground(Closeable file) {
        Worker closer = context.workers().newWorker("baton-aof-close");
        closer.execute(() -> closeQuietly(file));
        closer.shutdown();
    }

    private long sizeBytes() {
        return sizeAtZero + queue.writtenBytes();
    }

    /** Handles a failed fsync. The system may have dropped the data, and a second fsync would not say so. */
    private void onFsyncFailed(String reason) {
        if (state == State.ON || (rewrite != null && state == State.AWAITING_BASE)) {
            fsyncFailure = reason;
            beginHistory();
        }
    }

    private void leaveFiles() {
        cancelRewrite();
        stopAppending();
    }

    private void stopAppending() {
        if (appender.isListening()) {
            context.calls().effects().commit();
            appender.stop();
            queue.stopRetrying();
            AofFolder place = folder;
            queue.submit("close the append-only file", () -> place.close(increment));
        }
    }

    /** Runs a change after which the files are complete and on disk, and takes their size as the new base size. */
    private void changeFiles(WriteQueue.Action change, Consumer<Optional<Throwable>> onEnd) {
        AofFolder place = folder;
        long[] size = {0};
        queue.submit(
                () -> {
                    change.run();
                    size[0] = place.size();
                },
                failure -> {
                    onEnd.accept(failure);
                    if (failure.isEmpty()) {
                        baseBytes = size[0];
                        sizeAtZero = size[0] - queue.writtenBytes();
                        fsyncs.onReached(queue.writtenBytes());
                        removeHistory();
                    }
                });
    }

    /** One rewrite. The snapshot and the change of increment happen at the same point in the order of writes. */
    private final class Rewrite {
        private final AofFolder place = folder();
        private final Path draft = place.draftBase(++drafts);
        private final boolean isDump = config.get(AofOptions.RDB_PREAMBLE);
        private Cancellable snapshot = Cancellable.NOTHING;
        private volatile boolean dropped;

        void start() {
            if (state != State.OFF) {
                appender.noteHistory();
                WriteQueue.Action change =
                        state == State.ON ? () -> place.rotate(increment) : () -> place.beginHistory(increment);
                queue.submit(
                        change, failure -> failure.map(AofException::describe).ifPresent(this::fail));
                appender.begin(0);
            }
            var target = new DraftBase(context.disk(), place, draft, config.get(AofOptions.INCREMENTAL_FSYNC));
            snapshot = snapshots.startAofBase(this::serializerOf, target, this::onWritten);
            rewrites.onStarted();
        }

        void drop() {
            dropped = true;
            rewrite = null;
            snapshot.cancel();
            queue.submit("remove an unfinished base", () -> context.disk().delete(draft));
            if (state == State.AWAITING_BASE) {
                stopAppending();
            }
        }

        private SnapshotSerializer serializerOf(Snapshot data) {
            Bytes heading = config.get(AofOptions.TIMESTAMPS)
                    ? EffectAppender.timestamp(context.loop().wallMillis() / 1000)
                    : Bytes.EMPTY;
            DataHistory history = appender.history();
            return isDump
                    ? snapshots.dumpOf(
                            data, history == null ? BASE : new DumpMetadata("", 0, 0, history.encode(), true))
                    : new CommandSerializer(
                            new CommandRewriter(data, context.calls().keyspace().libraries(), heading));
        }

        private void onWritten(Optional<String> failure) {
            if (failure.isEmpty()) {
                changeFiles(
                        this::install,
                        outcome -> outcome.map(AofException::describe).ifPresentOrElse(this::fail, this::succeed));
            } else if (snapshots.wasAborted()) {
                LOG.info("The AOF rewrite must start again: {}", failure.get());
                cancelRewrite();
                rewrites.schedule(true);
            } else {
                fail(failure.get());
            }
        }

        /** On the worker. */
        private void install() throws IOException {
            if (dropped) {
                throw new AofException("the rewrite was given up");
            }
            place.install(draft, isDump, increment);
        }

        private void succeed() {
            if (!dropped) {
                rewrite = null;
                fsyncFailure = null;
                state = state == State.OFF ? state : State.ON;
                rewrites.onSucceeded();
            }
        }

        private void fail(String reason) {
            if (!dropped) {
                drop();
                rewrites.onFailed(reason, state == State.AWAITING_BASE);
            }
        }
    }
}
