package io.baton.server.client;

/** Something that must have happened to a write before any reply that could reveal it leaves, such as reaching a file. */
public interface ReplyBarrier {
    /** Sends on its way whatever was written up to this round of replies. */
    void flush(long round);

    /** The last round that may leave; {@link Long#MAX_VALUE} if nothing is outstanding. After a rise, call {@link Outbox#release}. */
    default long passedRound() {
        return Long.MAX_VALUE;
    }
}
