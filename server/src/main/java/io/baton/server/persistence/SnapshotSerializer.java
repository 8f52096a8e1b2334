package io.baton.server.persistence;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;

/** Turns a snapshot into bytes: in small steps on the loop, and then a buffer at a time on a worker. */
public interface SnapshotSerializer {
    /** On the loop. Returns false once it has written the end. */
    boolean writeSome(RdbBuffer out);

    long keysWritten();

    /** On the worker. The result is borrowed until the next call. */
    Bytes encode(RdbBuffer buffer);

    /** On the worker: what follows the last buffer. */
    Bytes trailer();
}
