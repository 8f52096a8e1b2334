package io.baton.server.aof;

import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.io.SyncFailedException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file that writes go to, if one is open. It belongs to the queue's worker, but any thread may sync it. */
final class Increment {
    private static final Logger LOG = LoggerFactory.getLogger(Increment.class);

    private volatile @Nullable FileChannel channel;
    private @Nullable Path path;

    /** If this fails, the file that was open stays so. */
    void open(Path file) throws IOException {
        FileChannel opened = FileChannel.open(file, StandardOpenOption.APPEND);
        close();
        channel = opened;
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
        FileChannel file = channel;
        if (file == null) {
            // The history that these writes belong to could not be begun.
            return;
        }
        try {
            for (ByteBuffer chunk : chunks) {
                while (chunk.hasRemaining()) {
                    file.write(chunk);
                }
            }
        } catch (IOException failure) {
            takeBack(file, chunks);
            throw failure;
        }
    }

    synchronized void sync() throws SyncFailedException {
        FileChannel file = channel;
        try {
            if (file != null) {
                file.force(false);
            }
        } catch (IOException failure) {
            throw new SyncFailedException(DiskErrors.reason(failure));
        }
    }

    synchronized void close() {
        FileChannel file = channel;
        channel = null;
        path = null;
        try (file) {
            if (file != null) {
                file.force(false);
            }
        } catch (IOException failure) {
            LOG.warn("Fail to fsync the AOF file: {}", DiskErrors.reason(failure));
        }
    }

    private static void takeBack(FileChannel file, List<ByteBuffer> chunks) {
        try {
            file.truncate(file.size()
                    - chunks.stream().mapToLong(ByteBuffer::position).sum());
            chunks.forEach(ByteBuffer::rewind);
        } catch (IOException failure) {
            LOG.warn("Could not remove short write from the append-only file: {}", DiskErrors.reason(failure));
        }
    }
}
