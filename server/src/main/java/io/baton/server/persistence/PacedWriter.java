package io.baton.server.persistence;

import io.baton.platform.OpenFile;
import io.baton.protocol.Bytes;
import java.io.IOException;

/** Writes a large file, syncing as it goes if so asked: one large sync at the end would stall all else on the disk. */
public final class PacedWriter {
    private static final int SYNC_EVERY_BYTES = 4 << 20;

    private final boolean syncsInSteps;
    private long unsyncedBytes;

    public PacedWriter(boolean syncsInSteps) {
        this.syncsInSteps = syncsInSteps;
    }

    public void write(OpenFile file, Bytes bytes) throws IOException {
        file.write(bytes.asBuffer());
        unsyncedBytes += bytes.length();
        if (syncsInSteps && unsyncedBytes >= SYNC_EVERY_BYTES) {
            file.syncContent();
            unsyncedBytes = 0;
        }
    }
}
