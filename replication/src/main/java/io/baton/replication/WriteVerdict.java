package io.baton.replication;

/** What becomes of a client's write. */
public enum WriteVerdict {
    ALLOW,
    /** The write waits, because the master should soon know whether it may take it. */
    HOLD,
    REFUSE
}
