package io.baton.server.aof;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.server.persistence.SnapshotTarget;
import io.baton.server.persistence.SyncPace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A new base, under a name that is in no manifest. The next start removes what a crash leaves of it. */
final class DraftBase implements SnapshotTarget {
    private static final Logger LOG = LoggerFactory.getLogger(DraftBase.class);

    private final AofFolder folder;
    private final Path path;
    private final SyncPace pace;
    private @Nullable FileChannel channel;

    DraftBase(AofFolder folder, Path path, boolean syncsInSteps) {
        this.folder = folder;
        this.path = path;
        pace = new SyncPace(syncsInSteps);
    }

    @Override
    public void write(Bytes bytes) throws IOException {
        if (channel == null) {
            folder.create();
            channel = FileChannel.open(
                    path, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE);
        }
        pace.write(channel, bytes);
    }

    @Override
    public void finish() throws IOException {
        requireNonNull(channel).force(true);
        channel.close();
    }

    @Override
    public void abandon() {
        try {
            if (channel != null) {
                channel.close();
                Files.deleteIfExists(path);
            }
        } catch (IOException failure) {
            LOG.warn("Could not remove {}", AofException.describe(failure));
        }
    }
}
