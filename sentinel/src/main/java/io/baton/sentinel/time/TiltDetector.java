package io.baton.sentinel.time;

import io.baton.platform.Clock;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import java.util.function.Consumer;

/**
 * Notices that the process stalled or the clock jumped. What the sentinel knows may then be out of date, so it enters
 * TILT mode, in which it only listens for a while.
 */
public final class TiltDetector {
    private static final int CHECKS_PER_TRIGGER = 8;

    private final Clock clock;
    private final Periods periods;
    private final Consumer<Event> events;
    private final ReviewTimer timer;
    private final PeriodicTask checks = new PeriodicTask();
    private long checkedAt;
    private long checkedAtWall;
    private long enteredAt;
    private long awakeSince;

    public TiltDetector(Clock clock, Periods periods, Consumer<Event> events) {
        this.clock = clock;
        this.periods = periods;
        this.events = events;
        timer = new ReviewTimer(clock, this::review);
    }

    /** Starts the periodic checks. Calling it again applies a changed trigger. */
    public void start() {
        checkedAt = clock.monotonicMillis();
        checkedAtWall = clock.wallMillis();
        awakeSince = awakeSince == 0 ? checkedAt : awakeSince;
        timer.reviewNow();
    }

    public void stop() {
        timer.stop();
    }

    /**
     * Reads the clocks, enters or leaves TILT, and returns whether the sentinel is in it. Whoever is about to act calls
     * this, because after a stall it may run before the periodic check does.
     */
    public boolean check() {
        if (awakeSince == 0) {
            // Before the start, there is no earlier reading to compare with.
            return false;
        }
        long now = clock.monotonicMillis();
        long wall = clock.wallMillis();
        boolean jumped = hasJumped(now, wall);
        checkedAt = now;
        checkedAtWall = wall;
        if (jumped) {
            enteredAt = now;
            awakeSince = now;
            events.accept(Event.ofSentinel(EventKind.TILT_ENTERED, new EventDetail.Remark("#tilt mode entered")));
        } else if (enteredAt != 0 && hasRunOut(now)) {
            enteredAt = 0;
            events.accept(Event.ofSentinel(EventKind.TILT_EXITED, new EventDetail.Remark("#tilt mode exited")));
        }
        return enteredAt != 0;
    }

    /** What {@link #check} would return now. */
    public boolean isActive() {
        return activeForMillis() >= 0;
    }

    /** How long the sentinel has been in TILT, counting a jump that no check has seen yet; negative outside TILT. */
    public long activeForMillis() {
        long now = clock.monotonicMillis();
        if (awakeSince != 0 && hasJumped(now, clock.wallMillis())) {
            return 0;
        }
        return enteredAt == 0 || hasRunOut(now) ? -1 : now - enteredAt;
    }

    /** When the sentinel started, or when its last stall ended. */
    public long awakeSince() {
        return awakeSince;
    }

    private boolean hasJumped(long now, long wall) {
        long trigger = periods.of(Period.TILT_TRIGGER);
        // A suspended machine shows only on the wall clock.
        return now - checkedAt > trigger || Math.abs(wall - checkedAtWall) > trigger;
    }

    private boolean hasRunOut(long now) {
        return now - enteredAt >= periods.of(Period.TILT_PERIOD);
    }

    private void review() {
        if (checks.startIfDue(timer, Math.max(1, periods.of(Period.TILT_TRIGGER) / CHECKS_PER_TRIGGER))) {
            check();
        }
    }
}
