package io.baton.server.aof;

import io.baton.platform.Disk;
import io.baton.platform.Mutex;
import io.baton.platform.OpenFile;
import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.io.SyncFailedException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The part of the append-only file that new writes go to. The queue's worker writes it, and any thread may sync it. */
final class IncrementFile {
    private static final Logger LOG = LoggerFactory.getLogger(IncrementFile.class);

    private final Disk disk;
    /** Keeps the file from being closed in the middle of a sync. */
    private final Mutex syncing;

    private volatile @Nullable OpenFile current;
    private @Nullable Path path;

    IncrementFile(Disk disk, Mutex syncing) {
        this.disk = disk;
        this.syncing = syncing;
    }

    /** If this fails, the file that was open stays so. */
    void open(Path file) throws IOException {
        OpenFile opened = disk.open(file, Disk.Access.APPEND);
        close();
        current = opened;
        path = file;
    }

    boolean isOpen() {
        return path != null;
    }

    boolean isAt(Path file) {
        return file.equals(path);
    }

    void movedTo(Path file) {
        path = file;
    }

    /** After a failure, calling it again with the same chunks neither repeats nor skips a byte. */
    void append(List<ByteBuffer> chunks) throws IOException {
        OpenFile file = current;
        if (file == null) {
            // The history that these writes belong to could not be begun.
            return;
        }
        try {
            for (ByteBuffer chunk : chunks) {
                file.write(chunk);
            }
        } catch (IOException failure) {
            takeBack(file, chunks);
            throw failure;
        }
    }

    void sync() throws SyncFailedException {
        syncing.lock();
        OpenFile file = current;
        try {
            if (file != null) {
                file.syncContent();
            }
        } catch (IOException failure) {
            throw new SyncFailedException(DiskErrors.reason(failure));
        } finally {
            syncing.unlock();
        }
    }

    void close() {
        syncing.lock();
        OpenFile file = current;
        current = null;
        path = null;
        try (file) {
            if (file != null) {
                file.syncContent();
            }
        } catch (IOException failure) {
            LOG.warn("Fail to fsync the AOF file: {}", DiskErrors.reason(failure));
        } finally {
            syncing.unlock();
        }
    }

    private static void takeBack(OpenFile file, List<ByteBuffer> chunks) {
        try {
            file.truncate(file.size()
                    - chunks.stream().mapToLong(ByteBuffer::position).sum());
            chunks.forEach(ByteBuffer::rewind);
        } catch (IOException failure) {
            LOG.warn("Could not remove short write from the append-only file: {}", DiskErrors.reason(failure));
        }
    }
}
