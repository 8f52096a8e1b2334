package io.baton.server.client;

import io.baton.protocol.resp.RespWriter;

/** What a blocked client is waiting for. */
public interface ClientWait {
    /** Writes the reply for a wait that ran out. */
    void timeOut(RespWriter reply);

    /** The wait is over, whatever the reason; the client may be gone. */
    void end();

    /** Whether {@code CLIENT UNBLOCK} or a change of role may end it. */
    default boolean isInterruptible() {
        return true;
    }

    /** Whether a client that has finished sending still gets the reply, and has its later commands run. */
    default boolean outlastsInput() {
        return false;
    }
}
