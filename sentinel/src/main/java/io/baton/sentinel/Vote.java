package io.baton.sentinel;

/** The sentinel that may lead a failover in an epoch. */
public record Vote(String leader, long epoch) {
    /** Stands for no sentinel, or for one that a restart made the voter forget. */
    public static final String NOBODY = "*";

    public static final Vote NONE = new Vote(NOBODY, 0);
}
