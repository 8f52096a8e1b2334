package io.baton.sentinel;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;

/**
 * Runs a review whenever input arrives or a deadline passes. The review derives what to do from present state, and
 * asks {@link #reached} about each deadline that matters to it; the alarm then rings again at the earliest one that is
 * still ahead. So there is no tick to wait for, and no timer to cancel when a state ends.
 */
final class Alarm {
    private static final long NEVER = Long.MAX_VALUE;

    private final Clock clock;
    private final Runnable review;
    private Cancellable timer = Cancellable.NOTHING;
    private long timerAt = NEVER;
    private long earliestDeadline = NEVER;
    private boolean reviewing;
    private boolean rungAgain;
    private boolean stopped;

    Alarm(Clock clock, Runnable review) {
        this.clock = clock;
        this.review = review;
    }

    long now() {
        return clock.monotonicMillis();
    }

    /** Whether the deadline has come. If not, there will be a review when it does. */
    boolean reached(long deadline) {
        if (now() >= deadline) {
            return true;
        }
        ringAt(deadline);
        return false;
    }

    /** Holds until the next review, which must ask again. */
    void ringAt(long deadline) {
        earliestDeadline = Math.min(earliestDeadline, deadline);
    }

    /** Reviews now, or right after the review that is under way. */
    void ring() {
        rungAgain = true;
        if (reviewing) {
            return;
        }
        reviewing = true;
        try {
            while (rungAgain && !stopped) {
                rungAgain = false;
                earliestDeadline = NEVER;
                review.run();
            }
        } finally {
            reviewing = false;
            setTimer();
        }
    }

    void stop() {
        stopped = true;
        timer.cancel();
    }

    private void setTimer() {
        if (!stopped && earliestDeadline < timerAt) {
            timer.cancel();
            timerAt = earliestDeadline;
            timer = clock.schedule(timerAt - now(), () -> {
                timerAt = NEVER;
                ring();
            });
        }
    }
}
