package io.baton.server.persistence;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.server.config.Config;
import io.baton.store.codec.RdbBuffer;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes one snapshot to its target. The loop fills buffers in slices of a millisecond, and a worker compresses and
 * writes them. There are only a few buffers, so a slow target slows the walk instead of taking memory.
 */
final class SnapshotJob {
    private static final int BUFFERS = 3;
    private static final long SLICE_NANOS = 1_000_000;
    private static final int STEPS_PER_CLOCK_READ = 16;
    private static final int MAX_PIECE_BYTES = 256 * 1024;

    private final Workers workers;
    private final EventLoop loop;
    private final Config config;
    private final SnapshotSerializer serializer;
    private final SnapshotTarget target;
    private final Consumer<Optional<String>> onEnd;
    private final Worker worker;
    private final Cancellable cleanUp;
    private final List<RdbBuffer> buffers =
            Stream.generate(RdbBuffer::new).limit(BUFFERS).toList();
    private final ArrayDeque<RdbBuffer> spare = new ArrayDeque<>(buffers);
    private long keysHandedOver;
    private boolean sliceScheduled;
    /** A buffer with a large element is with the worker. Only one is held at a time. */
    private boolean awaitsLargeBuffer;

    private boolean written;
    private volatile boolean over;

    /** The worker's own note of a failure, after which it must write nothing more. */
    private boolean broken;

    /** {@code onEnd} gets the reason for a failure; it is not called after {@link #cancel}. */
    SnapshotJob(
            Workers workers,
            EventLoop loop,
            Config config,
            SnapshotSerializer serializer,
            SnapshotTarget target,
            Consumer<Optional<String>> onEnd) {
        this.workers = workers;
        this.loop = loop;
        this.config = config;
        this.serializer = serializer;
        this.target = target;
        this.onEnd = onEnd;
        worker = workers.newWorker("baton-snapshot");
        cleanUp = loop.resources().add(target::abandon);
    }

    void start() {
        scheduleSlice();
    }

    /** Does the whole job on this thread, for callers that are meant to block. */
    void runNow() throws IOException {
        RdbBuffer buffer = spare.element();
        try {
            while (!written) {
                fill(buffer, Long.MAX_VALUE);
                deliver(buffer, written);
                buffer.clear();
            }
        } catch (IOException | OutOfMemoryError failure) {
            target.abandon();
            throw failure instanceof IOException io ? io : new IOException(failure.getMessage(), failure);
        } finally {
            dismissWorker();
        }
    }

    long keysWritten() {
        return serializer.keysWritten();
    }

    /** The target is abandoned in the background; the returned future tells when. */
    CompletableFuture<Void> cancel() {
        over = true;
        var abandoned = CompletableFuture.runAsync(target::abandon, worker);
        dismissWorker();
        return abandoned;
    }

    private void dismissWorker() {
        cleanUp.cancel();
        worker.execute(() -> buffers.forEach(RdbBuffer::clear));
        worker.shutdown();
    }

    private void scheduleSlice() {
        if (!sliceScheduled && !written && !spare.isEmpty() && !awaitsLargeBuffer) {
            sliceScheduled = true;
            loop.schedule(0, this::runSlice);
        }
    }

    private void runSlice() {
        sliceScheduled = false;
        if (over) {
            return;
        }
        RdbBuffer buffer = spare.element();
        long delay = config.get(PersistenceOptions.KEY_SAVE_DELAY);
        try {
            fill(buffer, delay > 0 ? 0 : SLICE_NANOS);
        } catch (OutOfMemoryError | RuntimeException failure) {
            end(failure);
            return;
        }
        if (buffer.isFull() || written || delay > 0) {
            handOver(spare.remove(), delay);
        }
        scheduleSlice();
    }

    private void fill(RdbBuffer buffer, long budgetNanos) {
        long startNanos = loop.nanoTime();
        int steps = 0;
        do {
            written = !serializer.writeSome(buffer);
            steps++;
        } while (!written
                && !buffer.isFull()
                && budgetNanos > 0
                && (steps % STEPS_PER_CLOCK_READ != 0 || loop.nanoTime() - startNanos < budgetNanos));
    }

    private void handOver(RdbBuffer buffer, long delay) {
        boolean last = written;
        awaitsLargeBuffer = buffer.isOffHeap();
        long keysBefore = keysHandedOver;
        long keysAfter = serializer.keysWritten();
        keysHandedOver = keysAfter;
        worker.execute(() -> {
            try {
                if (!over && !broken) {
                    deliver(buffer, last);
                    DiskJobs.delay(workers, delay, keysBefore, keysAfter);
                    loop.execute(last ? () -> end(null) : () -> recycle(buffer));
                }
            } catch (IOException | RuntimeException | OutOfMemoryError failure) {
                broken = true;
                loop.execute(() -> end(failure));
            }
        });
    }

    private void deliver(RdbBuffer buffer, boolean last) throws IOException {
        Bytes encoded = serializer.encode(buffer);
        int done = 0;
        do {
            int count = Math.min(encoded.length() - done, MAX_PIECE_BYTES);
            target.write(encoded.slice(done, done + count));
            done += count;
        } while (done < encoded.length());
        if (last) {
            target.write(serializer.trailer());
            target.finish();
        }
    }

    private void recycle(RdbBuffer buffer) {
        if (over) {
            return;
        }
        awaitsLargeBuffer &= !buffer.isOffHeap();
        buffer.clear();
        spare.add(buffer);
        scheduleSlice();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a failed job's file to go.
    private void end(@Nullable Throwable failure) {
        if (over) {
            return;
        }
        if (failure == null) {
            over = true;
            dismissWorker();
        } else {
            cancel();
        }
        onEnd.accept(Optional.ofNullable(failure).map(DiskJobs::describe));
    }
}
