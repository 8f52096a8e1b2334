package io.baton.sentinel.failover;

import io.baton.platform.Clock;
import io.baton.sentinel.choice.DurableMajority;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.StateSaver;

/** Casts this sentinel's votes in one group: at most one per epoch, and never in an epoch that has passed. */
public final class LocalVoter {
    /** Enough for a leader to promote a replica and say so, even one of Redis's, which works in one-second steps. */
    private static final long LEADER_GRACE_MILLIS = 3_000;

    private static final long LOST_LEADER_GRACE_MILLIS = 200;

    private final MonitoredGroup group;
    private final LocalSentinel local;
    private final StateSaver saver;
    private final GroupEvents events;
    private final Clock clock;
    private long votedAt;

    public LocalVoter(MonitoredGroup group, LocalSentinel local, StateSaver saver, GroupEvents events, Clock clock) {
        this.group = group;
        this.local = local;
        this.saver = saver;
        this.events = events;
        this.clock = clock;
    }

    /** Moves the sentinel on to this epoch, if it is later than the current one. */
    public void raiseEpoch(long epoch) {
        if (local.raiseEpoch(epoch)) {
            saver.changed();
            events.raise(EventKind.NEW_EPOCH, new EventDetail.NewEpoch(epoch));
        }
    }

    /** Votes for the candidate if it may. The vote must not be made known until the state is saved. */
    public void consider(String candidate, long epoch) {
        raiseEpoch(epoch);
        if (epoch > group.vote().epoch() && epoch >= local.currentEpoch()) {
            group.recordVote(new LeaderVote(candidate, epoch));
            votedAt = clock.monotonicMillis();
            saver.changed();
            events.raise(EventKind.VOTED, new EventDetail.VoteCast(candidate, epoch));
        }
    }

    /** Until when this sentinel leaves the failover to the one that got its vote. Zero if that one is not at work. */
    long deferUntil() {
        if (!hasVotedForAnother() || group.configEpoch() >= group.vote().epoch()) {
            return 0;
        }
        long grace = isLeaderLost() ? LOST_LEADER_GRACE_MILLIS : LEADER_GRACE_MILLIS;
        return votedAt + grace + 4 * saver.writeMillis();
    }

    /** Whether the sentinel that got the vote has stopped answering. */
    boolean isLeaderLost() {
        PeerSentinel leader = group.peers().withId(group.vote().leader());
        return leader != null && !leader.link().isResponsive();
    }

    /** The id under which this sentinel stands for election. */
    String ownId() {
        return local.id();
    }

    /** The first epoch that is new to this sentinel, and to a durable group's members, which accept no other fence. */
    long nextEpoch() {
        return Math.max(local.currentEpoch(), DurableMajority.ofReachable(group).promisedEpoch()) + 1;
    }

    private boolean hasVotedForAnother() {
        return votedAt != 0 && !group.vote().leader().equals(local.id());
    }
}
