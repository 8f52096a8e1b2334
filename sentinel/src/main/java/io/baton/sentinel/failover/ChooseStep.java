package io.baton.sentinel.failover;

import io.baton.platform.Clock;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.CatchingUp;
import io.baton.sentinel.failover.FailoverPhase.Choosing;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.ReviewTimer;

/** Picks the replica to promote from fresh reports, and decides which step comes next. */
final class ChooseStep {
    private static final long WAIT_FOR_REPORTS_MILLIS = 1_000;

    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final AfterChoice next;
    private final Clock clock;

    ChooseStep(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            GroupEvents events,
            AttemptEnding ending,
            AfterChoice next,
            Clock clock) {
        this.group = group;
        this.choice = choice;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.next = next;
        this.clock = clock;
    }

    /** The steps that can follow the choice, when there is no master to catch up with. */
    record AfterChoice(FenceStep fence, PromoteStep promote) {}

    FailoverPhase advance(Choosing phase) {
        FailoverAttempt attempt = phase.attempt();
        EventKind reasonToStop = ending.reasonToStop(attempt);
        if (reasonToStop != null) {
            return ending.abort(attempt, reasonToStop);
        }
        group.replicas().forEach(replica -> replica.requestInfoSince(attempt.startedAt()));
        if (isReportMissing(attempt) && !timer.reachedOrSchedule(phase.since() + WAIT_FOR_REPORTS_MILLIS)) {
            return phase;
        }
        FailoverRequest request = attempt.request();
        MonitoredServer chosen = request == null ? choice.successor() : null;
        boolean needsFence = chosen == null && group.isDurable();
        if (chosen == null) {
            chosen = choice.best(attempt.target());
        }
        if (chosen == null) {
            return ending.abort(attempt, EventKind.ABORTED_NO_GOOD_REPLICA);
        }
        MonitoredServer master = group.master();
        boolean isHandover =
                request != null && !master.isDown() && master.link().isConnected() && master.reportsMaster();
        if (isHandover || !needsFence) {
            events.raise(EventKind.REPLICA_SELECTED, chosen);
        }
        if (isHandover) {
            var pause = new HandoverPause(master.link(), clock, timer, attempt.isForLeavingMaster());
            return new CatchingUp(attempt, chosen, pause, timer.now());
        }
        if (request != null && request.isCoordinated()) {
            return ending.abort(attempt, EventKind.ABORTED_HANDOVER);
        }
        return needsFence
                ? next.fence().begin(attempt, null, null)
                : next.promote().begin(attempt, chosen, null);
    }

    private boolean isReportMissing(FailoverAttempt attempt) {
        return group.replicas().stream()
                .filter(replica -> !replica.isDown() && !replica.link().hasRefusedFor(0))
                .anyMatch(replica -> !replica.hasInfoSince(attempt.startedAt()));
    }
}
