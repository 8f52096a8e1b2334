package io.baton.sentinel;

/** This sentinel's vote in one group: at most one per epoch, and never in an epoch that has passed. */
final class Ballot {
    /** Enough for a leader to promote a replica and say so, even one of Redis's, which works in one-second steps. */
    private static final long LEADER_GRACE_MILLIS = 3_000;

    private static final long LOST_LEADER_GRACE_MILLIS = 200;

    private final MonitoredGroup group;
    private final Services services;
    private Vote vote;
    private long votedAt;

    Ballot(MonitoredGroup group, long lastEpochVotedIn) {
        this.group = group;
        this.services = group.services();
        vote = new Vote(Vote.NOBODY, lastEpochVotedIn);
    }

    Vote vote() {
        return vote;
    }

    /** Votes if it may. The vote must not be made known until the state is saved. */
    void consider(String candidate, long epoch) {
        group.raiseEpoch(epoch);
        if (epoch > vote.epoch() && epoch >= services.self().currentEpoch()) {
            vote = new Vote(candidate, epoch);
            votedAt = group.alarm().now();
            services.saver().changed();
            group.events().warn("+vote-for-leader", candidate + " " + epoch);
        }
    }

    /** Until when the sentinel that got the vote is left to its failover. Zero if none is at work. */
    long deferUntil() {
        if (!isForAnother() || group.configEpoch() >= vote.epoch()) {
            return 0;
        }
        long grace = isLeaderLost() ? LOST_LEADER_GRACE_MILLIS : LEADER_GRACE_MILLIS;
        return votedAt + grace + 4 * services.saver().writeMillis();
    }

    boolean isLeaderLost() {
        Peer leader = group.peers().withId(vote.leader());
        return leader != null && !leader.probe().isResponsive();
    }

    private boolean isForAnother() {
        return votedAt != 0 && !vote.leader().equals(services.self().id());
    }
}
