package io.baton.sentinel.failover;

import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.CatchingUp;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * In a handover, pauses the master's writes and waits until a replica has them all. The chosen one has a head start,
 * after which any other that is fit will do, unless the operator named one.
 */
final class CatchUpStep {
    private static final long MAX_POLL_MILLIS = 50;
    private static final long HEAD_START_MILLIS = 1_000;

    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final FenceStep fence;
    private final PromoteStep promote;

    CatchUpStep(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            GroupEvents events,
            AttemptEnding ending,
            FenceStep fence,
            PromoteStep promote) {
        this.group = group;
        this.choice = choice;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.fence = fence;
        this.promote = promote;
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
            MonitoredServer complete = pickComplete(phase, end);
            if (complete != null) {
                return goOn(phase, complete);
            }
            long pollMillis = PeriodicTask.backoffMillis(timer.now() - phase.since(), MAX_POLL_MILLIS);
            group.replicas().forEach(replica -> replica.pollInfo(pollMillis));
        }
        long deadline = Math.min(pause.failsAt(), phase.since() + HandoverPause.patienceMillis(group.settings()));
        if (!timer.reachedOrSchedule(deadline)) {
            return phase;
        }
        // Force is for a master that cannot be paused. One that could be is well, and nothing justifies a loss.
        if (!attempt.isForced() || end != null || choice.objection(phase.chosen()) != null) {
            return ending.liftPauseAndAbort(attempt, pause, EventKind.ABORTED_HANDOVER);
        }
        events.raise(EventKind.HANDOVER_FORCED, phase.chosen());
        return goOn(phase, phase.chosen());
    }

    /** The replica to promote now, or null to go on waiting. */
    private @Nullable MonitoredServer pickComplete(CatchingUp phase, HistoryReport end) {
        MonitoredServer chosen = phase.chosen();
        List<MonitoredServer> complete = group.replicas().stream()
                .filter(replica -> replica == chosen || phase.attempt().target() == null)
                .filter(replica -> hasReached(replica, end) && choice.objection(replica) == null)
                .sorted(Comparator.comparing((MonitoredServer replica) -> !replica.reportsMaster())
                        .thenComparing(replica -> replica != chosen)
                        .thenComparing(MonitoredServer::rejectedReconfiguration)
                        .thenComparingLong(MonitoredServer::priority))
                .toList();
        if (complete.isEmpty()) {
            return null;
        }
        MonitoredServer best = complete.get(0);
        boolean isSettled = best == chosen || best.reportsMaster() || choice.objection(chosen) != null;
        return isSettled || timer.reachedOrSchedule(phase.since() + HEAD_START_MILLIS) ? best : null;
    }

    private FailoverPhase goOn(CatchingUp phase, MonitoredServer replica) {
        if (replica != phase.chosen()) {
            events.raise(EventKind.REPLICA_SELECTED, replica);
        }
        return group.isDurable()
                ? fence.begin(phase.attempt(), replica, phase.pause())
                : promote.begin(phase.attempt(), replica, phase.pause());
    }

    /** A replica that a leader promoted before it died has reached the end too, if its history forks from there. */
    private static boolean hasReached(MonitoredServer replica, HistoryReport end) {
        ServerReport info = replica.liveInfo();
        if (info == null) {
            return false;
        }
        HistoryReport history = info.history();
        UpstreamReport upstream = info.upstream();
        return upstream == null
                ? history.previousId().equals(end.id()) && history.forkOffset() >= end.offset()
                : history.id().equals(end.id()) && upstream.offset() >= end.offset();
    }
}
