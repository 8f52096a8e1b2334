package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** This sentinel has voted for itself in a new epoch, and asks its peers for theirs once that is on disk. */
record Campaigning(Attempt attempt, long stateVersion) implements FailoverPhase {
    /** How long a silent peer is waited for, once another has refused or an operator is waiting. */
    private static final long SHORT_WAIT_MILLIS = 300;

    private static final int MAX_DOUBLINGS = 4;

    static Campaigning begin(MonitoredGroup group, @Nullable FailoverRequest request, int earlierFailures) {
        Services services = group.services();
        // Members count epochs too, and take a fence only in one that is new to them.
        long epoch =
                Math.max(services.self().currentEpoch(), Majority.inReach(group).promisedEpoch()) + 1;
        group.raiseEpoch(epoch);
        group.events().warn("+try-failover", group.master());
        group.ballot().consider(services.self().id(), epoch);
        var attempt = new Attempt(epoch, group.alarm().now(), request, earlierFailures);
        return new Campaigning(attempt, services.saver().changed());
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        String reasonToStop = attempt.reasonToStop(group);
        if (reasonToStop != null) {
            return attempt.abort(group, reasonToStop);
        }
        Services services = group.services();
        long timeout = Math.min(
                services.periods().of(Period.ELECTION_TIMEOUT), group.settings().failoverTimeoutMillis());
        // The choice of replica will need these, and need not wait for them then.
        group.replicas().forEach(replica -> replica.refreshInfoSince(attempt.startedAt()));
        if (!services.saver().hasSaved(stateVersion, group.alarm())) {
            return hasLasted(group, timeout) ? lose(group) : this;
        }
        Address master = services.announced(group.master().address());
        for (Peer peer : group.peers().all()) {
            peer.askForVote(master, attempt.epoch(), services.self().id());
        }
        return count(group, timeout);
    }

    @Override
    public String label() {
        return "wait_start";
    }

    private FailoverPhase count(MonitoredGroup group, long timeoutMillis) {
        Peers peers = group.peers();
        var forUs = new Vote(group.services().self().id(), attempt.epoch());
        Predicate<Peer> granted = peer -> peer.vote().equals(forUs);
        Predicate<Peer> refused = granted.negate().and(peer -> peer.hasAnswered(attempt.epoch()));
        if (peers.countWithSelf(granted) >= peers.votesNeeded()) {
            return win(group);
        }
        int withinReach = peers.countWithSelf(
                granted.or(refused.negate().and(peer -> peer.probe().isConnected())));
        boolean isImpatient = attempt.isForced() || peers.all().stream().anyMatch(refused);
        long shortWait = (SHORT_WAIT_MILLIS << Math.min(attempt.earlierFailures(), MAX_DOUBLINGS))
                + 4 * group.services().saver().writeMillis();
        if (withinReach >= peers.votesNeeded()
                && !hasLasted(group, isImpatient ? Math.min(shortWait, timeoutMillis) : timeoutMillis)) {
            return this;
        }
        // Two leaders in one epoch could name two masters that neither ever overrules, so even force yields to a rival.
        boolean hasRival =
                peers.all().stream().anyMatch(refused.and(peer -> peer.vote().epoch() >= attempt.epoch()));
        return attempt.isForced() && !hasRival ? win(group) : lose(group);
    }

    private boolean hasLasted(MonitoredGroup group, long millis) {
        return group.alarm().reached(attempt.startedAt() + millis);
    }

    private FailoverPhase win(MonitoredGroup group) {
        group.events().warn("+elected-leader", group.master());
        if (group.crashesAt(CrashPoint.AFTER_ELECTION)) {
            return Watching.AT_EASE;
        }
        group.events().warn("+failover-state-select-slave", group.master());
        return new Choosing(attempt, group.alarm().now());
    }

    private FailoverPhase lose(MonitoredGroup group) {
        return attempt.abort(group, "-failover-abort-not-elected");
    }
}
