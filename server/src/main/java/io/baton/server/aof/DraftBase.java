package io.baton.server.aof;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.protocol.Bytes;
import io.baton.server.persistence.PacedWriter;
import io.baton.server.persistence.SnapshotTarget;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A new base file while it is being written. No manifest names it, and the next start removes what a crash leaves. */
final class DraftBase implements SnapshotTarget {
    private static final Logger LOG = LoggerFactory.getLogger(DraftBase.class);

    private final Disk disk;
    private final AofFolder folder;
    private final Path path;
    private final PacedWriter pace;
    private @Nullable OpenFile file;

    DraftBase(Disk disk, AofFolder folder, Path path, boolean syncsInSteps) {
        this.disk = disk;
        this.folder = folder;
        this.path = path;
        pace = new PacedWriter(syncsInSteps);
    }

    @Override
    public void write(Bytes bytes) throws IOException {
        if (file == null) {
            folder.create();
            file = disk.open(path, Disk.Access.OVERWRITE);
        }
        pace.write(file, bytes);
    }

    @Override
    public void finish() throws IOException {
        requireNonNull(file).sync();
        file.close();
    }

    @Override
    public void abandon() {
        try {
            if (file != null) {
                file.close();
                disk.delete(path);
            }
        } catch (IOException failure) {
            LOG.warn("Could not remove {}", AofException.describe(failure));
        }
    }
}
