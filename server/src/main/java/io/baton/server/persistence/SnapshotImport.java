package io.baton.server.persistence;

import io.baton.platform.EventLoop;
import io.baton.platform.Mailbox;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbException;
import io.baton.store.rdb.DumpMetadata;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Loads a master's snapshot aside as it arrives, or puts it into a file first if memory is short. It replaces the data
 * only once it is whole.
 */
public final class SnapshotImport {
    private static final int MAX_QUEUED_BYTES = 1 << 20;

    /** The import's progress, on the loop. Nothing follows success, a failure or a cancel. */
    public interface Listener {
        void onDrained();

        /** Called in the turn in which the data was replaced. */
        void onLoaded(DumpMetadata metadata);

        void onFailed(String reason, boolean isUnsupported);
    }

    private final EventLoop loop;
    private final Listener listener;
    private final Mailbox<Bytes> chunks;
    private final AtomicLong queuedBytes = new AtomicLong();
    private final DataLoader.Load load;
    private volatile boolean cancelled;
    private boolean congested;

    SnapshotImport(
            EventLoop loop,
            Workers workers,
            DataLoader loading,
            long sizeBytes,
            @Nullable SnapshotTarget copy,
            @Nullable SyncSpool spool,
            Listener listener) {
        this.loop = loop;
        this.listener = listener;
        chunks = workers.newMailbox();
        load = loading.start(
                sizeBytes,
                progress -> read(progress, copy, spool),
                listener::onLoaded,
                failure -> listener.onFailed(
                        DiskJobs.describe(failure),
                        failure instanceof RdbException problem && problem.isUnsupported()));
    }

    /** Copies the bytes. Returns false if the sender should wait for {@link Listener#onDrained}. */
    public boolean write(Bytes chunk) {
        if (!chunk.isEmpty()) {
            congested |= queuedBytes.addAndGet(chunk.length()) > MAX_QUEUED_BYTES;
            chunks.put(chunk.copy());
        }
        return !congested;
    }

    /** The snapshot has arrived whole. */
    public void finish() {
        chunks.put(Bytes.EMPTY);
    }

    /** From now until the end, commands get {@code -LOADING} instead of the old data. */
    public void refuseClients() {
        load.refuseClients();
    }

    /** Keeps the old data, or ends the node if that has been dropped for room. */
    public void cancel() {
        cancelled = true;
        chunks.put(Bytes.EMPTY);
        load.cancel();
    }

    /** On the worker. */
    private DumpMetadata read(DataLoader.Progress progress, @Nullable SnapshotTarget copy, @Nullable SyncSpool spool)
            throws IOException {
        try {
            var source = new Source(copy);
            DumpMetadata metadata = spool == null ? progress.readDump(source) : readInPlace(progress, source, spool);
            // Only the transfer's end tells that this was all of it.
            source.transferTo(OutputStream.nullOutputStream());
            if (copy != null) {
                copy.finish();
            }
            return metadata;
        } catch (IOException | RuntimeException | OutOfMemoryError failure) {
            if (copy != null) {
                copy.abandon();
            }
            throw failure;
        }
    }

    private DumpMetadata readInPlace(DataLoader.Progress progress, InputStream source, SyncSpool spool)
            throws IOException {
        try (InputStream whole = spool.fill(source, progress.verifiesChecksum)) {
            loop.execute(() -> {
                if (!cancelled) {
                    spool.abortSnapshot();
                    load.dropPresentData(() -> chunks.put(Bytes.EMPTY));
                }
            });
            // A cancel ends this wait too.
            chunks.take();
            return progress.readDump(whole);
        }
    }

    private void checkDrained() {
        if (congested && !cancelled && queuedBytes.get() <= MAX_QUEUED_BYTES / 2) {
            congested = false;
            listener.onDrained();
        }
    }

    private final class Source extends InputStream {
        private final @Nullable SnapshotTarget copy;
        private Bytes chunk = Bytes.EMPTY;
        private int position;
        private boolean ended;

        Source(@Nullable SnapshotTarget copy) {
            this.copy = copy;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] target, int offset, int length) throws IOException {
            if (position == chunk.length() && !ended) {
                takeChunk();
            }
            if (ended) {
                return -1;
            }
            int count = Math.min(length, chunk.length() - position);
            System.arraycopy(chunk.array(), chunk.offset() + position, target, offset, count);
            position += count;
            return count;
        }

        private void takeChunk() throws IOException {
            chunk = chunks.take();
            if (cancelled) {
                throw new InterruptedIOException("the transfer was given up");
            }
            position = 0;
            ended = chunk.isEmpty();
            queuedBytes.addAndGet(-chunk.length());
            loop.execute(SnapshotImport.this::checkDrained);
            if (copy != null) {
                copy.write(chunk);
            }
        }
    }
}
