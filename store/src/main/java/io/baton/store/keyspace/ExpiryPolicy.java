package io.baton.store.keyspace;

/** Says how a lookup treats a key whose time has passed. */
public enum ExpiryPolicy {
    /** A master deletes it. */
    DELETE,
    /** A replica, or a paused master, keeps it out of sight. */
    HIDE,
    /**
     * A client that writes on a replica deletes it. The replica itself expires the keys to which that client gives a
     * time.
     */
    DELETE_LOCALLY,
    /** Replayed history sees it, because the history has its own deletions. */
    IGNORE
}
