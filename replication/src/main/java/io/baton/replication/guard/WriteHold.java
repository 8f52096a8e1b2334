package io.baton.replication.guard;

/** A period in which a master holds back writes, with the rule for ending it. */
sealed interface WriteHold permits RestartHold, StallHold, HandoverHold {
    /** What the evidence says about ending the hold. */
    enum Assessment {
        /** Nothing is proven either way, so the timeout keeps running. */
        UNDECIDED,
        /** Something says that this server should not be master, so the time starts over. */
        CONTESTED,
        CLEARED
    }

    /** As INFO spells it. */
    String name();

    /** Weighs what is known now. {@code confirmed} tells whether the sentinels name this server. */
    Assessment review(boolean confirmed);

    void stop();
}
