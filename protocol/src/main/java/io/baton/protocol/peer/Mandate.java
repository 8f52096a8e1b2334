package io.baton.protocol.peer;

/**
 * When the master that wrote some data was chosen. Data gives way to a master with a later mandate.
 *
 * @param epoch the sentinels' configuration epoch
 * @param unixMillis orders the promotions of one epoch, such as those by {@code FAILOVER} or an operator
 */
public record Mandate(long epoch, long unixMillis, Basis basis) {
    /** That of data which Redis or an earlier Baton wrote. */
    public static final Mandate UNKNOWN = new Mandate(0, 0, Basis.UNKNOWN);

    /** That of a server which began empty, as a master. */
    public static final Mandate FOUNDING = new Mandate(0, 0, Basis.CLAIMED);

    /** What stands behind a mandate. */
    public enum Basis {
        UNKNOWN,
        /** The server was made a master, but no sentinel has named it as one. */
        CLAIMED,
        CONFIRMED
    }

    /** The mandate of a server that is promoted now. It is later than this one even if a clock has gone back. */
    public Mandate next(long knownEpoch, long nowUnixMillis) {
        return new Mandate(Math.max(epoch, knownEpoch), Math.max(unixMillis + 1, nowUnixMillis), Basis.CLAIMED);
    }

    public Mandate confirmedIn(long configEpoch) {
        return new Mandate(Math.max(epoch, configEpoch), unixMillis, Basis.CONFIRMED);
    }

    public boolean isAfter(Mandate other) {
        return epoch != other.epoch ? epoch > other.epoch : unixMillis > other.unixMillis;
    }
}
