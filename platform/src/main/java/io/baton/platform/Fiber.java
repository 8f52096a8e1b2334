package io.baton.platform;

/**
 * A second, deep stack for the loop. The two take turns and never run together, so work on a fiber needs no locks, yet
 * it can be left half done while the loop serves its sockets.
 */
public interface Fiber {
    /** Whether the caller is running on this fiber. */
    boolean isCurrent();

    /** Runs work until it ends, which gives true, or {@linkplain #pause pauses}. What it throws is thrown here. */
    boolean start(Runnable work);

    /** Goes on with paused work, and returns as {@link #start} does. */
    boolean resume();

    /** On the fiber: lets the loop go on, until it resumes the work. */
    void pause();

    /** Runs work that never pauses, for the sake of the deep stack. */
    default void runWhole(Runnable work) {
        if (isCurrent()) {
            work.run();
        } else {
            start(work);
        }
    }

    /** Once the loop has ended: lets paused work run out, and gives up the stack. */
    void end();
}
