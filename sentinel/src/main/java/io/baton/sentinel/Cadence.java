package io.baton.sentinel;

/** Periodic work. It falls on multiples of its period, so that hundreds of groups wake the process together. */
final class Cadence {
    private static final long MIN_PERIOD_MILLIS = 10;

    private long lastAt;

    /** A period for polling something that may happen any moment: short at first, and longer as the wait goes on. */
    static long easingOff(long waitedMillis, long longestMillis) {
        return Math.min(longestMillis, Math.max(MIN_PERIOD_MILLIS, Long.highestOneBit(waitedMillis) / 4));
    }

    /** Whether to do the work now. */
    boolean isDue(Alarm alarm, long periodMillis) {
        if (lastAt != 0 && !alarm.reached(next(periodMillis))) {
            return false;
        }
        lastAt = alarm.now();
        alarm.ringAt(next(periodMillis));
        return true;
    }

    /** Makes the work due at once. */
    void hurry() {
        lastAt = 0;
    }

    private long next(long periodMillis) {
        return (lastAt / periodMillis + 1) * periodMillis;
    }
}
