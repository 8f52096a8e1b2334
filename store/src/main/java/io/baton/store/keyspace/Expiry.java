package io.baton.store.keyspace;

/** What a command makes of a key whose time has passed. */
public enum Expiry {
    /** A master deletes it. */
    DELETE,
    /** A replica, or a paused master, keeps it out of sight. */
    HIDE,
    /** A replica's own writer deletes it, and the times that it sets are the replica's to act on. */
    DELETE_LOCALLY,
    /** Replayed history sees it, because the history has its own deletions. */
    IGNORE
}
