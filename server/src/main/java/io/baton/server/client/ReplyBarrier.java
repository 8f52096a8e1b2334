package io.baton.server.client;

/** Holds replies back until the writes before them have got somewhere, such as into the append-only file. */
public interface ReplyBarrier {
    /** Sends on its way whatever was written up to this round of replies. */
    void flush(long round);

    /** The last round that may leave; {@link Long#MAX_VALUE} if nothing is outstanding. After a rise, call {@link Outbox#release}. */
    default long passedRound() {
        return Long.MAX_VALUE;
    }
}
