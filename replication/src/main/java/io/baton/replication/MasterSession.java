package io.baton.replication;

import io.baton.protocol.resp.Request;
import org.jspecify.annotations.Nullable;

/**
 * Runs the master's commands on a replica. Like any client it queues a transaction until EXEC, but it gets no replies.
 */
public interface MasterSession {
    /**
     * A command could not be applied.
     *
     * @param reason one line, for {@code INFO} and the log
     * @param needsFullSync whether the data is not what the offset says, as after a part of a transaction
     */
    record Fault(String reason, boolean needsFullSync) {}

    /** False while commands must wait, as in a pause. */
    boolean isReady();

    /** Returns null if the replica may go on. */
    @Nullable
    Fault apply(Request request);

    /** All commands that have arrived are applied. */
    void endBatch();

    /** Drops an unfinished transaction. */
    void close();
}
