package io.baton.server.aof;

import io.baton.platform.EventLoop;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.server.client.Outbox;
import io.baton.server.client.ReplyBarrier;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Stalls;
import io.baton.server.persistence.DiskJobs;
import java.io.IOException;
import java.io.SyncFailedException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the append-only file's writes and changes of files in order, on one worker, and holds replies until they are
 * done. Whatever is appended while the worker is busy joins one batch, so one fsync serves many clients.
 */
final class WriteQueue implements ReplyBarrier {
    private static final Logger LOG = LoggerFactory.getLogger(WriteQueue.class);
    private static final long MAX_WAITING_BYTES = 32 << 20;

    /** Work on the files. */
    interface Action {
        void run() throws IOException;
    }

    /** Something to do, and the first round of replies that waits for it. */
    private sealed interface Job {
        long round();
    }

    private record Write(long round, WriteBatch batch) implements Job {}

    private record Step(long round, Action action, Consumer<Optional<Throwable>> onEnd) implements Job {}

    private final Workers workers;
    private final EventLoop loop;
    private final Outbox outbox;
    private final Stalls stalls;
    private final ClientPause.Reason backPressure;
    private final IncrementFile increment;
    private final FsyncSchedule fsyncs;
    private final Worker worker;
    private final ArrayDeque<Job> jobs = new ArrayDeque<>();
    private final ArrayDeque<ByteBuffer> spareChunks = new ArrayDeque<>();
    private @Nullable CompletableFuture<Optional<Throwable>> running;
    private @Nullable String failure;
    private boolean runningSyncs;
    private long nextRound = 1;
    private long appendedBytes;
    private long writtenBytes;
    private long expendableBytes;
    private long delayMicros;

    // The worker sets these, and the loop reads them once the write has ended.
    private long lastWriteNanos;
    private long lastSyncNanos;

    WriteQueue(AofContext context, IncrementFile increment, FsyncSchedule fsyncs) {
        workers = context.workers();
        loop = context.loop();
        outbox = context.clients().outbox();
        stalls = context.calls().stalls();
        this.increment = increment;
        this.fsyncs = fsyncs;
        backPressure = context.pause().newReason();
        worker = workers.newWorker("baton-aof");
        loop.resources().add(increment::close);
    }

    void append(Bytes bytes) {
        if (jobs.peekLast() instanceof Write last && !last.batch().isSealed()) {
            last.batch().add(bytes);
        } else {
            var batch = new WriteBatch(spareChunks, outbox.pool().blocks());
            batch.add(bytes);
            jobs.add(new Write(nextRound, batch));
        }
        appendedBytes += bytes.length();
        if (waitingBytes() > MAX_WAITING_BYTES && !backPressure.isImposed()) {
            backPressure.impose(ClientPause.Scope.WRITES);
        }
    }

    /** Runs the action after all that came before, and then {@code onEnd} on the loop, before anything later starts. */
    void submit(Action action, Consumer<Optional<Throwable>> onEnd) {
        jobs.add(new Step(nextRound, action, onEnd));
        outbox.scheduleFlush();
    }

    /** For an action whose failure only deserves a line in the log. */
    void submit(String purpose, Action action) {
        submit(
                action,
                outcome -> outcome.ifPresent(
                        problem -> LOG.warn("Could not {}: {}", purpose, AofException.describe(problem))));
    }

    @Override
    public void flush(long round) {
        nextRound = round + 1;
        if (failure == null) {
            advance();
        }
    }

    @Override
    public long passedRound() {
        // While the disk fails, clients must still hear that it does.
        return jobs.isEmpty() || failure != null
                ? Long.MAX_VALUE
                : jobs.element().round() - 1;
    }

    /** Starts the next job, or tries the failed write again. */
    void advance() {
        if (running != null || jobs.isEmpty()) {
            return;
        }
        Action action =
                jobs.element() instanceof Write write ? writing(write.batch()) : ((Step) jobs.element()).action();
        var outcome = new CompletableFuture<Optional<Throwable>>();
        running = outcome;
        worker.execute(() -> {
            try {
                action.run();
                outcome.complete(Optional.empty());
            } catch (IOException | RuntimeException | OutOfMemoryError problem) {
                outcome.complete(Optional.of(problem));
            }
            loop.execute(this::collect);
        });
    }

    /** Holds the loop until everything is done, or a write has failed. Returns whether everything is. */
    boolean drainNow() {
        advance();
        while (running != null) {
            workers.await(running);
            collect();
        }
        return jobs.isEmpty();
    }

    /** The file that the writes so far belong to is being left, so they get one more try at most. */
    void stopRetrying() {
        expendableBytes = appendedBytes;
    }

    /** Why the oldest write cannot be done, or null. */
    @Nullable
    String failure() {
        return failure;
    }

    long appendedBytes() {
        return appendedBytes;
    }

    long writtenBytes() {
        return writtenBytes;
    }

    long waitingBytes() {
        return appendedBytes - writtenBytes;
    }

    void delayEachWrite(long micros) {
        delayMicros = micros;
    }

    private Action writing(WriteBatch batch) {
        List<ByteBuffer> chunks = batch.seal();
        long delayNanos = TimeUnit.MICROSECONDS.toNanos(delayMicros);
        boolean syncs = fsyncs.isDueAfterEachWrite();
        runningSyncs = syncs;
        return () -> {
            long startNanos = loop.nanoTime();
            workers.sleep(delayNanos);
            increment.append(chunks);
            lastWriteNanos = loop.nanoTime() - startNanos;
            if (syncs) {
                increment.sync();
                lastSyncNanos = loop.nanoTime() - startNanos - lastWriteNanos;
            }
        };
    }

    private void collect() {
        if (running == null || !running.isDone()) {
            return;
        }
        Optional<Throwable> outcome = workers.await(running);
        running = null;
        if (jobs.element() instanceof Write write) {
            onWriteEnded(write.batch(), outcome);
        } else {
            ((Step) jobs.remove()).onEnd().accept(outcome);
        }
        if (outcome.orElse(null) instanceof SyncFailedException lost) {
            withholdPromises();
            fsyncs.onFailed(lost);
        }
        if (backPressure.isImposed() && waitingBytes() <= MAX_WAITING_BYTES / 2) {
            backPressure.lift();
        }
        if (failure == null) {
            advance();
        }
        outbox.release();
    }

    private void onWriteEnded(WriteBatch batch, Optional<Throwable> outcome) {
        if (outcome.isPresent() && !(outcome.get() instanceof SyncFailedException)) {
            onWriteFailed(DiskJobs.describe(outcome.get()));
            return;
        }
        jobs.remove();
        writtenBytes += batch.size();
        batch.recycle();
        stalls.report(Stalls.Cause.AOF_WRITE, lastWriteNanos);
        if (runningSyncs && outcome.isEmpty()) {
            stalls.report(Stalls.Cause.AOF_FSYNC_ALWAYS, lastSyncNanos);
            fsyncs.onReached(writtenBytes);
        }
        if (failure != null) {
            failure = null;
            LOG.warn("AOF write error looks solved, Redis can write again.");
        }
    }

    private void onWriteFailed(String reason) {
        if (failure == null) {
            LOG.warn("Error writing to the AOF file: {}", reason);
            withholdPromises();
        }
        failure = reason;
        for (Iterator<Job> left = jobs.iterator(); writtenBytes < expendableBytes; ) {
            if (left.next() instanceof Write write) {
                left.remove();
                writtenBytes += write.batch().size();
                write.batch().recycle();
                failure = null;
            }
        }
    }

    /** Disconnects the waiting clients under {@code appendfsync always}, where a reply would promise the disk. */
    private void withholdPromises() {
        if (fsyncs.isDueAfterEachWrite()) {
            outbox.disconnectWaiting();
        }
    }
}
