package io.baton.server.persistence;

import io.baton.platform.Cancellable;
import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Mailbox;
import io.baton.platform.OpenFile;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.store.rdb.DumpMetadata;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Hands a snapshot to replication a chunk at a time: as it is taken, or from the dump file once that is saved. */
public final class SnapshotExport {
    private static final int FILE_CHUNK_BYTES = 128 * 1024;

    /** The export's answers, on the loop. Nothing follows the end, a failure or a cancel. */
    public interface Listener {
        /** The size is -1 unless it comes from a file. */
        void onReady(long sizeBytes);

        /** The bytes are borrowed until this returns. */
        void onChunk(Bytes chunk);

        void onEnd();

        void onFailed(String reason);
    }

    private final EventLoop loop;
    private final Listener listener;
    /** Gets an item whenever the worker may go on. */
    private final Mailbox<Boolean> taken;

    private Cancellable snapshot = Cancellable.NOTHING;
    private @Nullable Runnable answer;
    private boolean wanted;
    private volatile boolean over;

    private SnapshotExport(EventLoop loop, Workers workers, Listener listener) {
        taken = workers.newMailbox();
        this.loop = loop;
        this.listener = listener;
    }

    static SnapshotExport direct(
            EventLoop loop,
            Workers workers,
            SnapshotRunner snapshots,
            DumpMetadata metadata,
            boolean withKeys,
            Listener listener) {
        var export = new SnapshotExport(loop, workers, listener);
        export.snapshot =
                snapshots.start(SnapshotRunner.Purpose.REPLICAS, metadata, withKeys, export.new Handoff(), export::end);
        loop.schedule(0, () -> export.announce(-1));
        return export;
    }

    static SnapshotExport throughFile(
            EventLoop loop, Workers workers, Disk disk, DumpFile dumps, DumpMetadata metadata, Listener listener) {
        var export = new SnapshotExport(loop, workers, listener);
        Path file = dumps.path();
        var target = export.new SentWhenSaved(dumps.newTarget(), workers, disk, file);
        export.snapshot = dumps.saveInBackground(SnapshotRunner.Purpose.REPLICAS, metadata, target, failure -> {
            if (failure.isPresent()) {
                export.end(failure);
            }
        });
        return export;
    }

    /** Asks for one chunk, or the end. Call it again only once it is answered. */
    public void read() {
        wanted = true;
        if (answer != null) {
            loop.schedule(0, this::deliver);
        }
    }

    public void cancel() {
        over = true;
        snapshot.cancel();
        taken.put(true);
    }

    /** On a worker. */
    private void send(OpenFile dump) {
        try (dump) {
            long size = dump.size();
            loop.execute(() -> announce(size));
            var handoff = new Handoff();
            ByteBuffer buffer = ByteBuffer.allocate(FILE_CHUNK_BYTES);
            while (dump.read(buffer.clear()) >= 0) {
                handoff.write(Bytes.wrap(buffer.array(), 0, buffer.position()));
            }
            loop.execute(() -> end(Optional.empty()));
        } catch (IOException failure) {
            loop.execute(() -> end(Optional.of(DiskJobs.describe(failure))));
        }
    }

    private void announce(long sizeBytes) {
        if (!over) {
            listener.onReady(sizeBytes);
        }
    }

    private void end(Optional<String> failure) {
        if (failure.isEmpty()) {
            offer(listener::onEnd);
        } else if (!over) {
            cancel();
            listener.onFailed(failure.get());
        }
    }

    private void offer(Runnable next) {
        answer = next;
        deliver();
    }

    private void deliver() {
        Runnable next = answer;
        if (wanted && next != null && !over) {
            wanted = false;
            answer = null;
            next.run();
        }
    }

    /** Opens the dump before its snapshot ends. Any later, the next snapshot could have replaced it with newer data. */
    private final class SentWhenSaved implements SnapshotTarget {
        private final SnapshotTarget saved;
        private final Workers workers;
        private final Disk disk;
        private final Path file;

        SentWhenSaved(SnapshotTarget saved, Workers workers, Disk disk, Path file) {
            this.saved = saved;
            this.workers = workers;
            this.disk = disk;
            this.file = file;
        }

        @Override
        public void write(Bytes bytes) throws IOException {
            saved.write(bytes);
        }

        @Override
        public void finish() throws IOException {
            saved.finish();
            OpenFile dump = disk.open(file, Disk.Access.READ);
            loop.execute(() -> {
                Worker worker = workers.newWorker("baton-export");
                worker.execute(() -> send(dump));
                worker.shutdown();
            });
        }

        @Override
        public void abandon() {
            saved.abandon();
        }
    }

    /** Holds the worker until the loop has taken each chunk. */
    private final class Handoff implements SnapshotTarget {
        @Override
        public void write(Bytes bytes) throws IOException {
            if (!bytes.isEmpty() && !over) {
                loop.execute(() -> offer(() -> {
                    listener.onChunk(bytes);
                    taken.put(true);
                }));
                taken.take();
            }
            if (over) {
                throw new InterruptedIOException("the transfer was given up");
            }
        }

        @Override
        public void finish() {
            // The job's end is passed on as the export's.
        }

        @Override
        public void abandon() {
            // Nothing was kept.
        }
    }
}
