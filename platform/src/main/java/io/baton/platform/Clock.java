package io.baton.platform;

/** Time and timers. */
public interface Clock {
    /** Never goes back, and is positive; for deadlines and durations. */
    long monotonicMillis();

    /** For measuring short durations. Its origin means nothing, so compare readings by subtracting. Any thread may call it. */
    long nanoTime();

    /** Unix time, which may jump. */
    long wallMillis();

    /** Unix time, as finely as the system tells it. */
    default long wallMicros() {
        return 1000 * wallMillis();
    }

    /** Like {@link #wallMillis}, for a caller that has just read {@link #nanoTime}, which may spare a second reading. */
    default long wallMillisAt(long nanoTime) {
        return wallMillis();
    }

    /** With no delay, the task runs once waiting input has had its turn, which suits slices of long work. */
    Cancellable schedule(long delayMillis, Runnable task);
}
