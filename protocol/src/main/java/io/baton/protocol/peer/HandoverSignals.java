package io.baton.protocol.peer;

/**
 * How a master that is about to exit asks its sentinels for a handover. It uses the connections that they hold to it,
 * because it has no password for theirs. The messages go on {@link Hello#CHANNEL}. They are not hellos, so a sentinel
 * that does not know them passes over them.
 */
public final class HandoverSignals {
    /** From the master. Any client could publish this, so it only makes a sentinel read {@link #INFO_FIELD}. */
    public static final String REQUEST = "baton-handover-requested";

    /** From each sentinel that could lead the handover, again and again for as long as it could. */
    public static final String OFFER = "baton-handover-offered";

    /** Is 1 in {@code INFO replication} while the master holds its writes and waits for a sentinel to replace it. */
    public static final String INFO_FIELD = "baton_handover_requested";

    /** How often the messages are repeated. */
    public static final long PERIOD_MILLIS = 100;

    private HandoverSignals() {}
}
