package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.sentinel.event.Event;

/**
 * Notices that the process stalled or the clock jumped. What the sentinel knows may then be out of date, so for a
 * while it only listens.
 */
final class Tilt {
    private static final int CHECKS_PER_TRIGGER = 8;

    private final Clock clock;
    private final Periods periods;
    private final SentinelEnvironment.Host host;
    private final Alarm alarm;
    private final Cadence checks = new Cadence();
    private long checkedAt;
    private long checkedAtWall;
    private long enteredAt;
    private long awakeSince;

    Tilt(Clock clock, Periods periods, SentinelEnvironment.Host host) {
        this.clock = clock;
        this.periods = periods;
        this.host = host;
        alarm = new Alarm(clock, this::review);
    }

    /** Also takes up a changed trigger. */
    void start() {
        checkedAt = clock.monotonicMillis();
        checkedAtWall = clock.wallMillis();
        awakeSince = awakeSince == 0 ? checkedAt : awakeSince;
        alarm.ring();
    }

    void stop() {
        alarm.stop();
    }

    /** Looks at the clock first: after a stall, the caller may well be the first thing that runs. */
    boolean isActive() {
        if (awakeSince == 0) {
            // Asked before the start, so there is no earlier reading to compare with.
            return false;
        }
        long now = clock.monotonicMillis();
        long wall = clock.wallMillis();
        long trigger = periods.of(Period.TILT_TRIGGER);
        // A suspended machine shows only on the wall clock.
        boolean jumped = now - checkedAt > trigger || Math.abs(wall - checkedAtWall) > trigger;
        checkedAt = now;
        checkedAtWall = wall;
        if (jumped) {
            enteredAt = now;
            awakeSince = now;
            host.publish(new Event("+tilt", "#tilt mode entered", true));
        } else if (enteredAt != 0 && now - enteredAt >= periods.of(Period.TILT_PERIOD)) {
            enteredAt = 0;
            host.publish(new Event("-tilt", "#tilt mode exited", true));
        }
        return enteredAt != 0;
    }

    /** Negative outside TILT. */
    long activeForMillis() {
        return isActive() ? checkedAt - enteredAt : -1;
    }

    /** The start, or the end of the last stall. */
    long awakeSince() {
        return awakeSince;
    }

    private void review() {
        if (checks.isDue(alarm, Math.max(1, periods.of(Period.TILT_TRIGGER) / CHECKS_PER_TRIGGER))) {
            isActive();
        }
    }
}
