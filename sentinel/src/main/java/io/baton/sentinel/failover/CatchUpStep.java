package io.baton.sentinel.failover;

import io.baton.platform.Clock;
import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.CatchingUp;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;

/** In a handover, pauses the master's writes and waits until the chosen replica has them all. */
final class CatchUpStep {
    private static final long MAX_POLL_MILLIS = 50;

    private final MonitoredGroup group;
    private final Clock clock;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final FenceStep fence;
    private final PromoteStep promote;

    CatchUpStep(
            MonitoredGroup group,
            Clock clock,
            ReviewTimer timer,
            GroupEvents events,
            AttemptEnding ending,
            FenceStep fence,
            PromoteStep promote) {
        this.group = group;
        this.clock = clock;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.fence = fence;
        this.promote = promote;
    }

    CatchingUp begin(FailoverAttempt attempt, MonitoredServer chosen) {
        return new CatchingUp(attempt, chosen, new HandoverPause(group.master().link(), clock, timer), timer.now());
    }

    FailoverPhase advance(CatchingUp phase) {
        FailoverAttempt attempt = phase.attempt();
        HandoverPause pause = phase.pause();
        EventKind reasonToStop = ending.reasonToStop(attempt);
        if (reasonToStop != null) {
            return ending.liftPauseAndAbort(attempt, pause, reasonToStop);
        }
        pause.maintain();
        HistoryReport end = pause.end();
        if (end != null && !pause.hasFailed()) {
            if (hasReached(phase.chosen(), end)) {
                return goOn(phase);
            }
            phase.chosen().pollInfo(PeriodicTask.backoffMillis(timer.now() - phase.since(), MAX_POLL_MILLIS));
        }
        long deadline = Math.min(pause.failsAt(), phase.since() + HandoverPause.patienceMillis(group.settings()));
        if (!timer.reachedOrSchedule(deadline)) {
            return phase;
        }
        if (!attempt.isForced()) {
            return ending.liftPauseAndAbort(attempt, pause, EventKind.ABORTED_HANDOVER);
        }
        events.raise(EventKind.HANDOVER_FORCED, phase.chosen());
        return goOn(phase);
    }

    private FailoverPhase goOn(CatchingUp phase) {
        return group.isDurable()
                ? fence.begin(phase.attempt(), phase.chosen(), phase.pause())
                : promote.begin(phase.attempt(), phase.chosen(), phase.pause());
    }

    private static boolean hasReached(MonitoredServer replica, HistoryReport end) {
        ServerReport info = replica.liveInfo();
        UpstreamReport upstream = info == null ? null : info.upstream();
        return info != null
                && upstream != null
                && info.history().id().equals(end.id())
                && upstream.offset() >= end.offset();
    }
}
