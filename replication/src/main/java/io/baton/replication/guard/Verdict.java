package io.baton.replication.guard;

/** What becomes of a client's write. */
public enum Verdict {
    ALLOW,
    /** It waits, since the doubt should soon be settled. */
    HOLD,
    REFUSE
}
