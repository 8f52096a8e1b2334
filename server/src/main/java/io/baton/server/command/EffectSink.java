package io.baton.server.command;

import io.baton.protocol.Bytes;

/** Takes the effects of writes: the replication stream and the AOF do. */
public interface EffectSink {
    /** Whether it wants effects now. While no sink does, none is encoded. */
    boolean isListening();

    /** Whether it also wants what changes no data, such as {@code PUBLISH}. */
    boolean carriesMessages();

    /**
     * Takes one command as RESP, borrowed. Effects that belong together come between {@code MULTI} and {@code EXEC},
     * within one turn of the loop. {@code SELECT} is the sink's to add.
     */
    void append(int database, Bytes command);

    /** A field is about to get an expiry time. A sink whose readers would drop it throws, unless the write is replayed. */
    default void beforeFieldExpiry(boolean isReplayed) {}
}
