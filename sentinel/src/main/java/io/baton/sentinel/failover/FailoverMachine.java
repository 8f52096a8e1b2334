package io.baton.sentinel.failover;

import io.baton.platform.Clock;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.failover.FailoverPhase.Campaigning;
import io.baton.sentinel.failover.FailoverPhase.CatchingUp;
import io.baton.sentinel.failover.FailoverPhase.Choosing;
import io.baton.sentinel.failover.FailoverPhase.Fencing;
import io.baton.sentinel.failover.FailoverPhase.Promoting;
import io.baton.sentinel.failover.FailoverPhase.Reconfiguring;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Holds the phase of one group's failover, and has the step for that phase move it on. */
public final class FailoverMachine implements FailoverStatus {
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final LocalVoter voter;
    private final LeavingMaster leavingMaster;
    private final WatchStep watch;
    private final CampaignStep campaign;
    private final ChooseStep choose;
    private final CatchUpStep catchUp;
    private final FenceStep fence;
    private final PromoteStep promote;
    private final ReconfigureStep reconfigure;
    private FailoverPhase phase = Watching.IDLE;

    /** What the failovers of all groups share. Only the constructor reads it, to give each step what that one needs. */
    public record SharedByGroups(
            Clock clock, RandomGenerator random, Periods periods, StateSaver saver, SimulatedCrashes crashes) {}

    public FailoverMachine(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            GroupEvents events,
            LocalVoter voter,
            MasterSwitch masterSwitch,
            SharedByGroups shared) {
        this.choice = choice;
        this.timer = timer;
        this.voter = voter;
        var ending = new AttemptEnding(group, choice, timer, events, shared.random(), shared.crashes());
        reconfigure = new ReconfigureStep(group, timer, events, shared.periods());
        promote = new PromoteStep(group, timer, events, ending, masterSwitch);
        fence = new FenceStep(group, timer, events, ending, promote);
        catchUp = new CatchUpStep(group, choice, timer, events, ending, fence, promote);
        choose = new ChooseStep(
                group, choice, timer, events, ending, new ChooseStep.AfterChoice(fence, promote), shared.clock());
        campaign = new CampaignStep(group, timer, events, ending, voter, shared.saver(), shared.periods());
        leavingMaster = new LeavingMaster(group, timer);
        watch = new WatchStep(group, choice, timer, voter, shared.saver(), campaign, leavingMaster);
    }

    /** Does what the present phase calls for. A new phase gets another review at once. */
    public void review() {
        for (MonitoredServer possibleSuccessor : choice.followedByMaster()) {
            possibleSuccessor.requestInfoSince(choice.masterFollowsSince());
        }
        leavingMaster.review(watch::canSucceed);
        FailoverPhase before = phase;
        phase = advance(before);
        if (phase != before) {
            timer.reviewNow();
        }
    }

    /** Starts the failover that an operator asked for. None may be under way. */
    public void begin(FailoverRequest request) {
        phase = campaign.beginForOperator(request);
    }

    /** Drops the failover that is under way, if any, and lets go of what its phase holds. */
    public void abandon() {
        FailoverPhase left = phase;
        phase = Watching.IDLE;
        HandoverPause pause = left.pause();
        if (pause != null) {
            pause.leaveToExpire();
        }
        if (left instanceof Reconfiguring reconfiguring) {
            reconfigure.announceOnce(reconfiguring);
        }
    }

    /** Starts no failover by itself before this time. */
    public void holdOffUntil(long time) {
        watch.holdOffUntil(time);
    }

    public boolean isUnderWay() {
        return !(phase instanceof Watching);
    }

    /** Whether a replica has been chosen, and the failover is waiting for it. */
    public boolean isWaitingForChosenReplica() {
        return phase instanceof CatchingUp || phase instanceof Promoting;
    }

    /** Until when this sentinel, or one that it voted for, may be on the way to promoting a replica. */
    public long masterInDoubtUntil() {
        return phase instanceof Watching || phase instanceof Reconfiguring ? voter.deferUntil() : ReviewTimer.NEVER;
    }

    @Override
    public @Nullable String phaseLabel() {
        return isUnderWay() ? phase.label() : null;
    }

    @Override
    public boolean isBeingPromoted(MonitoredServer replica) {
        return phase instanceof Promoting promoting && promoting.chosen() == replica;
    }

    @Override
    public @Nullable ReconfigurationProgress progressOf(MonitoredServer replica) {
        return phase instanceof Reconfiguring reconfiguring ? reconfiguring.progress.get(replica) : null;
    }

    @Override
    public long deferUntil() {
        return voter.deferUntil();
    }

    private FailoverPhase advance(FailoverPhase current) {
        if (current instanceof Watching watching) {
            return watch.advance(watching);
        } else if (current instanceof Campaigning campaigning) {
            return campaign.advance(campaigning);
        } else if (current instanceof Choosing choosing) {
            return choose.advance(choosing);
        } else if (current instanceof CatchingUp catchingUp) {
            return catchUp.advance(catchingUp);
        } else if (current instanceof Fencing fencing) {
            return fence.advance(fencing);
        } else if (current instanceof Promoting promoting) {
            return promote.advance(promoting);
        }
        return reconfigure.advance((Reconfiguring) current);
    }
}
