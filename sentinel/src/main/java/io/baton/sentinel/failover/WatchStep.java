package io.baton.sentinel.failover;

import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;

/** Starts a failover when the master needs replacing or asks for it, and this sentinel's turn has come. */
final class WatchStep {
    /**
     * Time for the sentinel ahead in line to save its vote and ask for ours. Starting together would split the vote.
     */
    private static final long TURN_MILLIS = 80;

    /** A leader's hello may arrive just after this sentinel sees the old master follow the new one. */
    private static final long AWAIT_HELLO_MILLIS = 200;

    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final LocalVoter voter;
    private final StateSaver saver;
    private final CampaignStep campaign;
    private final LeavingMaster leavingMaster;
    private long noFailoverBefore;

    WatchStep(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            LocalVoter voter,
            StateSaver saver,
            CampaignStep campaign,
            LeavingMaster leavingMaster) {
        this.group = group;
        this.choice = choice;
        this.timer = timer;
        this.voter = voter;
        this.saver = saver;
        this.campaign = campaign;
        this.leavingMaster = leavingMaster;
    }

    void holdOffUntil(long time) {
        noFailoverBefore = time;
    }

    FailoverPhase advance(Watching phase) {
        long failedSince = failoverNeededSince();
        long neededSince = failedSince != 0 ? failedSince : handoverNeededSince();
        if (neededSince == 0) {
            return phase.failures() > 0 && !group.master().isDown() ? Watching.IDLE : phase;
        }
        long earliest = Math.max(Math.max(neededSince, phase.notBefore()), voter.deferUntil());
        long turn = TURN_MILLIS + 2 * saver.writeMillis();
        if (!timer.reachedOrSchedule(earliest + turn * placeInLine())) {
            return phase;
        }
        // An attempt that is bound to fail again would only use up epochs, and make other sentinels wait for it.
        if (phase.failures() > 0
                && !canSucceed()
                && !timer.reachedOrSchedule(
                        phase.failedAt() + 2 * group.settings().failoverTimeoutMillis())) {
            return phase;
        }
        return failedSince != 0
                ? campaign.beginForFailedMaster(phase.failures())
                : campaign.beginForLeavingMaster(phase.failures());
    }

    /** Zero unless the master asks for a handover that this sentinel could lead. */
    private long handoverNeededSince() {
        long since = leavingMaster.requestedSince();
        return since == 0 || !canSucceed() ? 0 : Math.max(since, noFailoverBefore);
    }

    /** Zero if the master needs no replacing. */
    private long failoverNeededSince() {
        long since = group.objectivelyDownSince();
        if (since == 0 && choice.successor() != null) {
            since = choice.masterFollowsSince() + AWAIT_HELLO_MILLIS;
        }
        return since == 0 ? 0 : Math.max(since, noFailoverBefore);
    }

    /**
     * How many sentinels go first: those that answer and have a lower id. All work out the same order by themselves.
     */
    private int placeInLine() {
        String ownId = voter.ownId();
        return group.peers()
                        .countWithLocal(
                                peer -> peer.link().isResponsive() && peer.id().compareTo(ownId) < 0)
                - 1;
    }

    boolean canSucceed() {
        return group.peers().responsiveWithLocal() >= group.votesNeeded()
                && saver.failure() == null
                && (choice.successor() != null || choice.best(null) != null);
    }
}
