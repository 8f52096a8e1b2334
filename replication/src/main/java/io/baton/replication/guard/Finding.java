package io.baton.replication.guard;

/** What a restarted master knows of one of its replicas. */
enum Finding {
    /** Nothing yet, or too little to tell. */
    UNKNOWN,
    /** It holds what this master holds, so the master's files were up to date. */
    CURRENT,
    /** It has nothing to lose by following this master, or will decide that for itself. */
    HARMLESS,
    /** It holds more than this master. */
    AHEAD,
    /** It is a master, or follows another: a sign of a failover. */
    ELSEWHERE,
    /** It is a master that the sentinels chose after this one. */
    SUCCESSOR,
    LOADING,
    /** It is down or out of reach, or will not say what it holds. */
    SILENT;

    boolean losesNothing() {
        return this == CURRENT || this == HARMLESS;
    }
}
