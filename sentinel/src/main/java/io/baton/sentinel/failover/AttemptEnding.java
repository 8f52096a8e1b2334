package io.baton.sentinel.failover;

import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.time.ReviewTimer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Says when an attempt at a failover must end early, and ends it. */
final class AttemptEnding {
    private static final long FIRST_RETRY_MILLIS = 25;
    private static final int MAX_DOUBLINGS = 7;

    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final RandomGenerator random;
    private final SimulatedCrashes crashes;

    AttemptEnding(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            GroupEvents events,
            RandomGenerator random,
            SimulatedCrashes crashes) {
        this.group = group;
        this.choice = choice;
        this.timer = timer;
        this.events = events;
        this.random = random;
        this.crashes = crashes;
    }

    /** The event that says why the attempt should stop before it promotes, or null if it should go on. */
    @Nullable
    EventKind reasonToStop(FailoverAttempt attempt) {
        if (attempt.isOutranked(group)) {
            return EventKind.ABORTED_NOT_ELECTED;
        }
        boolean isMasterBack = attempt.request() == null && !group.master().isDown() && choice.successor() == null;
        return isMasterBack ? EventKind.ABORTED_MASTER_IS_BACK : null;
    }

    /** Goes back to watching, with a random delay before the next attempt that doubles with each failure. */
    Watching abort(FailoverAttempt attempt, EventKind reason) {
        events.raise(reason, group.master());
        long now = timer.now();
        long delay = FIRST_RETRY_MILLIS << Math.min(attempt.earlierFailures(), MAX_DOUBLINGS);
        return new Watching(attempt.earlierFailures() + 1, now, now + delay + random.nextLong(delay));
    }

    /** Like {@link #abort}, after letting the master take writes again if a handover had paused them. */
    Watching liftPauseAndAbort(FailoverAttempt attempt, @Nullable HandoverPause pause, EventKind reason) {
        if (pause != null) {
            pause.lift();
        }
        return abort(attempt, reason);
    }

    /** Ends the process if an operator asked for a crash at this point, and returns whether it did. */
    boolean crashIfArranged(CrashPoint point) {
        boolean isArranged = crashes.points().contains(point);
        if (isArranged) {
            timer.stop();
            crashes.crash();
        }
        return isArranged;
    }
}
