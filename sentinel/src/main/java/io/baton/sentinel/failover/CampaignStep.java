package io.baton.sentinel.failover;

import io.baton.protocol.Address;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.Campaigning;
import io.baton.sentinel.failover.FailoverPhase.Choosing;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs this sentinel's election as leader: it saves its own vote, asks its peers for theirs, and counts them. */
final class CampaignStep {
    /** How long a silent peer is waited for, once another has refused or an operator or the master is waiting. */
    private static final long SHORT_WAIT_MILLIS = 300;

    private static final int MAX_DOUBLINGS = 4;

    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final LocalVoter voter;
    private final StateSaver saver;
    private final Periods periods;

    CampaignStep(
            MonitoredGroup group,
            ReviewTimer timer,
            GroupEvents events,
            AttemptEnding ending,
            LocalVoter voter,
            StateSaver saver,
            Periods periods) {
        this.group = group;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.voter = voter;
        this.saver = saver;
        this.periods = periods;
    }

    Campaigning beginForOperator(FailoverRequest request) {
        return begin(request, false, 0);
    }

    Campaigning beginForLeavingMaster(int earlierFailures) {
        return begin(new FailoverRequest(true, null), true, earlierFailures);
    }

    Campaigning beginForFailedMaster(int earlierFailures) {
        return begin(null, false, earlierFailures);
    }

    private Campaigning begin(@Nullable FailoverRequest request, boolean isForLeavingMaster, int earlierFailures) {
        long epoch = voter.nextEpoch();
        voter.raiseEpoch(epoch);
        events.raise(EventKind.FAILOVER_TRIED, group.master());
        voter.consider(voter.ownId(), epoch);
        return new Campaigning(
                new FailoverAttempt(epoch, timer.now(), request, isForLeavingMaster, earlierFailures), saver.changed());
    }

    FailoverPhase advance(Campaigning phase) {
        FailoverAttempt attempt = phase.attempt();
        EventKind reasonToStop = ending.reasonToStop(attempt);
        if (reasonToStop != null) {
            return ending.abort(attempt, reasonToStop);
        }
        long timeout =
                Math.min(periods.of(Period.ELECTION_TIMEOUT), group.settings().failoverTimeoutMillis());
        // The choice of replica will need these reports, and need not wait for them then.
        group.replicas().forEach(replica -> replica.requestInfoSince(attempt.startedAt()));
        if (!saver.hasSaved(phase.stateVersion())) {
            saver.reviewAfterWrite(timer);
            return timer.reachedOrSchedule(attempt.startedAt() + timeout) ? lose(attempt) : phase;
        }
        Address master = group.master().announcedAddress();
        for (PeerSentinel peer : group.peers().all()) {
            peer.askForVote(master, attempt.epoch(), voter.ownId());
        }
        return countVotes(phase, timeout);
    }

    private FailoverPhase countVotes(Campaigning phase, long timeoutMillis) {
        FailoverAttempt attempt = phase.attempt();
        PeerSentinels peers = group.peers();
        var forUs = new LeaderVote(voter.ownId(), attempt.epoch());
        Predicate<PeerSentinel> granted = peer -> peer.vote().equals(forUs);
        Predicate<PeerSentinel> refused = granted.negate().and(peer -> peer.hasAnswered(attempt.epoch()));
        if (peers.countWithLocal(granted) >= group.votesNeeded()) {
            return win(attempt);
        }
        int withinReach = peers.countWithLocal(
                granted.or(refused.negate().and(peer -> peer.link().isConnected())));
        boolean isImpatient = attempt.isForced()
                || attempt.isForLeavingMaster()
                || peers.all().stream().anyMatch(refused);
        long shortWait =
                (SHORT_WAIT_MILLIS << Math.min(attempt.earlierFailures(), MAX_DOUBLINGS)) + 4 * saver.writeMillis();
        long wait = isImpatient ? Math.min(shortWait, timeoutMillis) : timeoutMillis;
        if (withinReach >= group.votesNeeded() && !timer.reachedOrSchedule(attempt.startedAt() + wait)) {
            return phase;
        }
        // Two leaders in one epoch could name two masters that neither ever overrules, so even force yields to a rival.
        boolean hasRival =
                peers.all().stream().anyMatch(refused.and(peer -> peer.vote().epoch() >= attempt.epoch()));
        return attempt.isForced() && !hasRival ? win(attempt) : lose(attempt);
    }

    private FailoverPhase win(FailoverAttempt attempt) {
        events.raise(EventKind.ELECTED, group.master());
        if (ending.crashIfArranged(CrashPoint.AFTER_ELECTION)) {
            return Watching.IDLE;
        }
        events.raise(EventKind.SELECTING_REPLICA, group.master());
        return new Choosing(attempt, timer.now());
    }

    private FailoverPhase lose(FailoverAttempt attempt) {
        return ending.abort(attempt, EventKind.ABORTED_NOT_ELECTED);
    }
}
