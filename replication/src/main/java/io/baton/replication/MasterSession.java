package io.baton.replication;

import io.baton.protocol.resp.Request;

/** The master as a client of its replica. Like any client it queues a transaction until EXEC; it gets no replies. */
public interface MasterSession {
    /** False while commands must wait, as in a pause. */
    boolean isReady();

    void apply(Request request);

    /** All commands that have arrived are applied. */
    void endBatch();

    /** Drops an unfinished transaction. */
    void close();
}
