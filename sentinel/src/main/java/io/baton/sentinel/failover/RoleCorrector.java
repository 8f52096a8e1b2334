package io.baton.sentinel.failover;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.choice.DurableMajority;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.time.ReviewTimer;
import io.baton.sentinel.time.TiltDetector;

/**
 * Points servers that have the wrong role or the wrong master back at the group's master. What looks wrong may be a
 * failover that this sentinel has not heard of yet, so each case waits as long as it takes to rule that out.
 */
public final class RoleCorrector {
    private static final long RETRY_MILLIS = 1_000;
    private static final long LOST_LEADER_WAIT_MILLIS = 300;
    private static final int HELLOS_TO_AWAIT = 4;

    private final MonitoredGroup group;
    private final FailoverMachine failover;
    private final LocalVoter voter;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final TiltDetector tilt;
    private final Periods periods;

    public RoleCorrector(
            MonitoredGroup group,
            FailoverMachine failover,
            LocalVoter voter,
            ReviewTimer timer,
            GroupEvents events,
            TiltDetector tilt,
            Periods periods) {
        this.group = group;
        this.failover = failover;
        this.voter = voter;
        this.timer = timer;
        this.events = events;
        this.tilt = tilt;
        this.periods = periods;
    }

    public void review() {
        MonitoredServer master = group.master();
        for (MonitoredServer replica : group.replicas()) {
            if (replica.liveInfo() == null
                    || replica.follows(master)
                    || !mayCorrect(replica)
                    || !timer.reachedOrSchedule(failover.masterInDoubtUntil())) {
                continue;
            }
            long since = Math.max(replica.upstreamSince(), Math.max(group.switchedAt(), tilt.awakeSince()));
            long dueAt = Math.max(since + waitMillis(replica, since), replica.reconfiguredAt() + RETRY_MILLIS);
            if (timer.reachedOrSchedule(dueAt)) {
                correctOnFreshReports(replica, Math.max(dueAt, timer.now() - RETRY_MILLIS));
            }
        }
    }

    private boolean mayCorrect(MonitoredServer replica) {
        MonitoredServer master = group.master();
        return (replica.affiliation() == Affiliation.IN_GROUP || replica.affiliation() == Affiliation.NEWCOMER)
                // It need not be up: a former master under a write hold looks down until it is demoted.
                && replica.link().isKeepingUp()
                && !master.isDown()
                && master.link().isResponsive()
                && !(group.isDurable()
                        && replica == DurableMajority.ofReachable(group).elected())
                && (replica.reportsMaster() || !failover.isUnderWay());
    }

    /** Asks both servers for reports from this time or later, and corrects the replica once it has them. */
    private void correctOnFreshReports(MonitoredServer replica, long since) {
        MonitoredServer master = group.master();
        master.requestInfoSince(since);
        replica.requestInfoSince(since);
        if (master.hasInfoSince(since) && replica.hasInfoSince(since) && master.reportsMaster()) {
            events.raise(
                    replica.reportsMaster() ? EventKind.CONVERTED_TO_REPLICA : EventKind.REPLICA_REPOINTED, replica);
            replica.reconfigure(master.announcedAddress(), result -> {});
        }
    }

    private long waitMillis(MonitoredServer replica, long since) {
        long hellosMillis = HELLOS_TO_AWAIT * periods.of(Period.PUBLISH_PERIOD);
        if (replica.reportsMaster()) {
            return isDeposedMaster(replica) && isInTouch() ? 0 : hellosMillis;
        }
        long timeout = group.settings().failoverTimeoutMillis();
        if (replica.isDurableMember() && group.master().refusingSince() != 0) {
            // The master refuses writes for lack of a majority, which this member could help to make.
            timeout = Math.min(timeout, hellosMillis);
        }
        if (!wasLeftBehind(replica) || !isInTouch() || !(replica.isDurableMember() || hasRoomToSync(since))) {
            return timeout;
        }
        return Math.min(timeout, voter.isLeaderLost() ? LOST_LEADER_WAIT_MILLIS : hellosMillis / 2);
    }

    /** Whether it is a master that was replaced. That is urgent: any write that it takes will be lost. */
    private boolean isDeposedMaster(MonitoredServer server) {
        ServerReport info = requireNonNull(server.info());
        ServerReport masterInfo = group.master().info();
        boolean descendsFromMaster = masterInfo != null
                && !info.history().previousId().isEmpty()
                && info.history().previousId().equals(masterInfo.history().id());
        return server.affiliation() == Affiliation.IN_GROUP && server.identity().wasMaster() && !descendsFromMaster;
    }

    /** Whether it follows a server that a failover replaced, and that is no master now. */
    private boolean wasLeftBehind(MonitoredServer replica) {
        MonitoredServer former = group.formerMaster();
        return former != null && replica.follows(former) && (former.isDown() || !former.reportsMaster());
    }

    /** Whether a majority of sentinels is in reach, so that this one would have heard of a newer configuration. */
    private boolean isInTouch() {
        PeerSentinels peers = group.peers();
        return peers.responsiveWithLocal() >= peers.majority()
                && (peers.all().isEmpty() || peers.heardAt() > tilt.awakeSince());
    }

    private boolean hasRoomToSync(long since) {
        MonitoredServer master = group.master();
        long syncing = group.replicas().stream()
                .filter(other -> !other.isDown() && !other.isLinkedTo(master))
                .filter(other ->
                        other.follows(master) || other.reconfiguredAt() > Math.max(since, timer.now() - RETRY_MILLIS))
                .count();
        return syncing < group.settings().parallelSyncs();
    }
}
