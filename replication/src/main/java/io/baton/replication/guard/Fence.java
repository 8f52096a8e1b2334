package io.baton.replication.guard;

/** A reason why a master takes no writes for now. */
sealed interface Fence permits Restarted, Woken, HandingOver {
    /** What the evidence says about a fence. */
    enum Outlook {
        /** It stands, and its time is running. */
        UNDECIDED,
        /** Something says that this server should not be master, so the time starts over. */
        CONTESTED,
        CLEARED
    }

    /** As INFO spells it. */
    String name();

    /** Weighs what is known now. {@code confirmed} tells whether the sentinels name this server. */
    Outlook review(boolean confirmed);

    void dismantle();
}
