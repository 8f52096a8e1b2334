package io.baton.server.persistence;

import static java.util.Objects.requireNonNull;

import io.baton.net.Bytes;
import io.baton.server.disk.AtomicFile;
import io.baton.server.disk.DiskErrors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces a file with a snapshot, all or nothing. */
final class FileTarget implements Target {
    private static final Logger LOG = LoggerFactory.getLogger(FileTarget.class);
    private static final int SYNC_EVERY_BYTES = 4 << 20;

    private final Path path;
    private final boolean syncsInSteps;
    private @Nullable AtomicFile file;
    private long unsyncedBytes;

    FileTarget(Path path, boolean syncsInSteps) {
        this.path = path;
        this.syncsInSteps = syncsInSteps;
    }

    @Override
    public void write(Bytes bytes) throws IOException {
        if (file == null) {
            file = AtomicFile.replacing(path);
        }
        file.write(ByteBuffer.wrap(bytes.array(), bytes.offset(), bytes.length()));
        unsyncedBytes += bytes.length();
        // One large sync at the end would stall everything else that uses the disk.
        if (syncsInSteps && unsyncedBytes >= SYNC_EVERY_BYTES) {
            file.channel().force(false);
            unsyncedBytes = 0;
        }
    }

    @Override
    public void finish() throws IOException {
        requireNonNull(file).commit();
    }

    @Override
    public void abandon() {
        try {
            if (file != null) {
                file.abandon();
            }
        } catch (IOException failure) {
            LOG.warn("Could not remove the unfinished copy of {}: {}", path, DiskErrors.reason(failure));
        }
    }
}
