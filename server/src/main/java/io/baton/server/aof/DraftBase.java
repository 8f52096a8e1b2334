package io.baton.server.aof;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.protocol.Bytes;
import io.baton.server.persistence.SnapshotTarget;
import io.baton.server.persistence.SyncPace;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A new base, under a name that is in no manifest. The next start removes what a crash leaves of it. */
final class DraftBase implements SnapshotTarget {
    private static final Logger LOG = LoggerFactory.getLogger(DraftBase.class);

    private final Disk disk;
    private final AofFolder folder;
    private final Path path;
    private final SyncPace pace;
    private @Nullable OpenFile file;

    DraftBase(Disk disk, AofFolder folder, Path path, boolean syncsInSteps) {
        this.disk = disk;
        this.folder = folder;
        this.path = path;
        pace = new SyncPace(syncsInSteps);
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
