package io.baton.server.persistence;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.store.rdb.DumpCheck;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** A file in which a master's snapshot waits until it is whole, for a replica that has no room for two datasets. */
final class SyncSpool {
    private final Disk disk;
    private final Path file;
    private final SnapshotRunner snapshots;

    SyncSpool(Disk disk, Path file, SnapshotRunner snapshots) {
        this.disk = disk;
        this.file = file;
        this.snapshots = snapshots;
    }

    /**
     * Takes all of the source, and returns it to be read again. It refuses a damaged snapshot while the old data is
     * still there. The file has no name, so it is never left behind.
     */
    InputStream fill(InputStream source, boolean verifiesChecksum) throws IOException {
        try (OpenFile written = disk.open(file, Disk.Access.CREATE)) {
            InputStream again = disk.read(file);
            try {
                disk.delete(file);
                var check = new DumpCheck();
                byte[] piece = new byte[64 * 1024];
                for (int count = source.read(piece); count >= 0; count = source.read(piece)) {
                    written.write(ByteBuffer.wrap(piece, 0, count));
                    check.update(piece, count);
                }
                check.verify(verifiesChecksum);
                return again;
            } catch (IOException | RuntimeException failure) {
                again.close();
                throw failure;
            }
        }
    }

    /** On the loop. A running snapshot would keep the old data in memory. */
    void abortSnapshot() {
        snapshots.abort("the master's data needs its memory");
    }
}
