package io.baton.server.persistence;

import io.baton.protocol.Bytes;
import java.io.IOException;

/** Where a snapshot's bytes go. Its methods run on the job's worker, and may block. */
public interface SnapshotTarget {
    /** The bytes are borrowed. */
    void write(Bytes bytes) throws IOException;

    void finish() throws IOException;

    /** Called instead of, or after a failed, {@link #finish}. */
    void abandon();
}
