package io.baton.sentinel.group;

/** A vote for the sentinel that is to lead a failover in an epoch. */
public record LeaderVote(String leader, long epoch) {
    /** Stands for no sentinel, or for one that a restart made the voter forget. */
    public static final String NOBODY = "*";

    public static final LeaderVote NONE = new LeaderVote(NOBODY, 0);
}
