package io.baton.sentinel.failover;

import io.baton.platform.client.CommandResult;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.Promoting;
import io.baton.sentinel.failover.FailoverPhase.Reconfiguring;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells the chosen replica to become master, and makes it the group's master once it reports that it is one. */
final class PromoteStep {
    private static final long MAX_POLL_MILLIS = 100;

    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final MasterSwitch masterSwitch;

    PromoteStep(
            MonitoredGroup group,
            ReviewTimer timer,
            GroupEvents events,
            AttemptEnding ending,
            MasterSwitch masterSwitch) {
        this.group = group;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.masterSwitch = masterSwitch;
    }

    Promoting begin(FailoverAttempt attempt, MonitoredServer chosen, @Nullable HandoverPause pause) {
        events.raise(EventKind.SENDING_PROMOTION, chosen);
        return new Promoting(attempt, chosen, chosen.runId(), pause, timer.now(), new PromotionCommand());
    }

    FailoverPhase advance(Promoting phase) {
        MonitoredServer chosen = phase.chosen();
        HandoverPause pause = phase.pause();
        PromotionCommand command = phase.command();
        if (phase.attempt().isOutranked(group)) {
            if (pause != null) {
                pause.leaveToExpire();
            }
            return ending.abort(phase.attempt(), EventKind.ABORTED_NOT_ELECTED);
        }
        command.forgetIfLost();
        // A replica that restarted since it was chosen may have lost the data for which it was chosen.
        boolean isSameProcess = chosen.runId().equals(phase.runId());
        if (isSameProcess && command.isAccepted() && chosen.reportsMaster()) {
            return finish(phase);
        }
        // A master that is being promoted back counts as down until its promotion ends.
        boolean isGone = chosen.isDown() && chosen != group.master();
        // In a handover, clients are waiting, so a process that has ended is not given the time to count as down.
        isGone |= pause != null && chosen.link().hasRefusedFor(0);
        if (!isSameProcess || command.isRejected() || isGone || timer.reachedOrSchedule(deadline(phase))) {
            return ending.liftPauseAndAbort(phase.attempt(), pause, EventKind.ABORTED_PROMOTION);
        }
        if (pause != null) {
            pause.maintain();
        }
        if (!command.isSent() && chosen.liveInfo() != null) {
            send(chosen, command);
        }
        chosen.pollInfo(PeriodicTask.backoffMillis(timer.now() - phase.since(), MAX_POLL_MILLIS));
        return phase;
    }

    private long deadline(Promoting phase) {
        HandoverPause pause = phase.pause();
        if (pause == null) {
            return phase.since() + group.settings().failoverTimeoutMillis();
        }
        long deadline = phase.since() + HandoverPause.patienceMillis(group.settings());
        // Without an end, the pause never held, and the handover was forced.
        return pause.end() == null ? deadline : Math.min(deadline, pause.failsAt());
    }

    private void send(MonitoredServer chosen, PromotionCommand command) {
        command.onSent();
        Consumer<CommandResult> onResult = result -> {
            command.onResult(result);
            timer.reviewNow();
        };
        if (chosen.reportsMaster()) {
            // Its clients are in the right place. The command still ends a write hold that it may have begun.
            chosen.link().ask(onResult, "SLAVEOF", "NO", "ONE");
        } else {
            chosen.reconfigure(null, onResult);
        }
        events.raise(EventKind.AWAITING_PROMOTION, chosen);
    }

    private FailoverPhase finish(Promoting phase) {
        MonitoredServer former = group.master();
        MonitoredServer chosen = phase.chosen();
        events.raise(EventKind.REPLICA_PROMOTED, chosen);
        if (ending.crashIfArranged(CrashPoint.AFTER_PROMOTION)) {
            return Watching.IDLE;
        }
        HandoverPause pause = phase.pause();
        if (pause != null) {
            pause.demote(chosen.announcedAddress());
        }
        events.raise(EventKind.RECONFIGURING_REPLICAS, former);
        masterSwitch.switchTo(chosen.address(), phase.attempt().epoch());
        events.runReconfigScript(GroupEvents.FailoverRole.LEADER, former);
        return new Reconfiguring(former, timer.now());
    }
}
