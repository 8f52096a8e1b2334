package io.baton.server.command;

/** A property of a command, such as that it writes. The order is that of {@code COMMAND INFO}. */
public enum CommandFlag {
    WRITE,
    READONLY,
    DENYOOM,
    ADMIN,
    PUBSUB,
    NOSCRIPT,
    BLOCKING,
    LOADING,
    STALE,
    SKIP_MONITOR,
    SKIP_SLOWLOG,
    FAST,
    ASKING,
    NO_AUTH,
    NO_MANDATORY_KEYS,
    NO_ASYNC_LOADING,
    NO_MULTI,
    MOVABLEKEYS,
    ALLOW_BUSY,
    /** Not a write, yet it may have an effect. Not listed. */
    MAY_REPLICATE,
    /** Needs the leave of an {@code enable-*} option. Not listed. */
    PROTECTED,
    /** Of a call only: it may run for long enough to be suspended. Not listed. */
    SUSPENDABLE,
    /** Monitors judge the node by it, so it fails where writes would for a lasting reason. Not listed. */
    HEALTH_CHECK;

    public int bit() {
        return 1 << ordinal();
    }

    boolean isListed() {
        return compareTo(MAY_REPLICATE) < 0;
    }
}
