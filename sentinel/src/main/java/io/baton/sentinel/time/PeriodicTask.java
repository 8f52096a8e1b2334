package io.baton.sentinel.time;

/** Says when periodic work is due: at multiples of its period, so that many groups wake the process together. */
public final class PeriodicTask {
    private static final long MIN_PERIOD_MILLIS = 10;

    private long lastAt;

    /** A period for polling something that may happen any moment: short at first, and longer as the wait goes on. */
    public static long backoffMillis(long waitedMillis, long longestMillis) {
        return Math.min(longestMillis, Math.max(MIN_PERIOD_MILLIS, Long.highestOneBit(waitedMillis) / 4));
    }

    /** Returns true if the caller must do the work now, and counts it as done. Schedules a review for the next run. */
    public boolean startIfDue(ReviewTimer timer, long periodMillis) {
        if (lastAt != 0 && !timer.reachedOrSchedule(next(periodMillis))) {
            return false;
        }
        lastAt = timer.now();
        timer.reviewAt(next(periodMillis));
        return true;
    }

    /** Makes the work due at once. */
    public void makeDue() {
        lastAt = 0;
    }

    private long next(long periodMillis) {
        return (lastAt / periodMillis + 1) * periodMillis;
    }
}
