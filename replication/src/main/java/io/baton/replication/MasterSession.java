package io.baton.replication;

import io.baton.protocol.resp.Request;

/**
 * Runs the master's commands on a replica. Like any client it queues a transaction until EXEC, but it gets no replies.
 */
public interface MasterSession {
    /** False while commands must wait, as in a pause. */
    boolean isReady();

    void apply(Request request);

    /** All commands that have arrived are applied. */
    void endBatch();

    /** Drops an unfinished transaction. */
    void close();
}
