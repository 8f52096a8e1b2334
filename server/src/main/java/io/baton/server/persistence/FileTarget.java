package io.baton.server.persistence;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.disk.AtomicFile;
import io.baton.platform.disk.DiskErrors;
import io.baton.protocol.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces a file with a snapshot, all or nothing. */
final class FileTarget implements SnapshotTarget {
    private static final Logger LOG = LoggerFactory.getLogger(FileTarget.class);

    private final Disk disk;
    private final Path path;
    private final PacedWriter pace;
    private @Nullable AtomicFile file;

    FileTarget(Disk disk, Path path, boolean syncsInSteps) {
        this.disk = disk;
        this.path = path;
        pace = new PacedWriter(syncsInSteps);
    }

    @Override
    public void write(Bytes bytes) throws IOException {
        if (file == null) {
            file = AtomicFile.replacing(disk, path);
        }
        pace.write(file.content(), bytes);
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
