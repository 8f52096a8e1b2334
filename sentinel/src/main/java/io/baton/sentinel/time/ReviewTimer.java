package io.baton.sentinel.time;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;

/**
 * Runs a review whenever input arrives or a deadline passes. A review works out from the present state what is due, and
 * names each deadline that it waits for; the timer runs it again at the earliest. So there is no tick to wait for, and
 * no timer to cancel when a state ends.
 */
public final class ReviewTimer {
    /** A deadline that never comes. */
    public static final long NEVER = Long.MAX_VALUE;

    private final Clock clock;
    private final Runnable review;
    private Cancellable timer = Cancellable.NOTHING;
    private long timerAt = NEVER;
    private long earliestDeadline = NEVER;
    private boolean reviewing;
    private boolean reviewWanted;
    private boolean stopped;

    public ReviewTimer(Clock clock, Runnable review) {
        this.clock = clock;
        this.review = review;
    }

    public long now() {
        return clock.monotonicMillis();
    }

    /** Returns true if the deadline has come. Otherwise it schedules a review for then, so only a review calls it. */
    public boolean reachedOrSchedule(long deadline) {
        if (now() >= deadline) {
            return true;
        }
        reviewAt(deadline);
        return false;
    }

    /** Schedules a review. The deadline holds until the next review, which must name it again. */
    void reviewAt(long deadline) {
        earliestDeadline = Math.min(earliestDeadline, deadline);
    }

    /** Reviews now, or right after the review that is under way. */
    public void reviewNow() {
        reviewWanted = true;
        if (reviewing) {
            return;
        }
        reviewing = true;
        try {
            while (reviewWanted && !stopped) {
                reviewWanted = false;
                earliestDeadline = NEVER;
                review.run();
            }
        } finally {
            reviewing = false;
            setTimer();
        }
    }

    public void stop() {
        stopped = true;
        timer.cancel();
    }

    private void setTimer() {
        if (!stopped && earliestDeadline < timerAt) {
            timer.cancel();
            timerAt = earliestDeadline;
            timer = clock.schedule(timerAt - now(), () -> {
                timerAt = NEVER;
                reviewNow();
            });
        }
    }
}
