package io.baton.server.script;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A second stack for the loop. Its thread and the loop's take turns and never run together, so work on it needs no
 * locks, yet it can be left half done while the loop serves its sockets.
 */
final class Fiber {
    private static final long STACK_BYTES = 64L << 20;
    /** Most turns end sooner than a parked thread wakes. */
    private static final long SPIN_NANOS = Runtime.getRuntime().availableProcessors() > 1 ? 20_000 : 0;

    private final Thread thread = new Thread(null, this::serve, "baton-script", STACK_BYTES);
    private Thread loop = Thread.currentThread();
    // Handing over the turn publishes everything else.
    private volatile Thread turn = loop;
    private @Nullable Runnable work;
    private @Nullable Throwable failure;
    private boolean ending;

    /** To be made on the loop. */
    Fiber() {
        thread.setDaemon(true);
    }

    boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    /** Runs work until it ends, which gives true, or {@linkplain #pause pauses}. What it throws is thrown here. */
    boolean start(Runnable newWork) {
        if (!thread.isAlive()) {
            thread.start();
        }
        work = newWork;
        return resume();
    }

    boolean resume() {
        handTo(thread);
        Throwable thrown = failure;
        failure = null;
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
        return work == null;
    }

    /** On the fiber: lets the loop go on, until it resumes the work. */
    void pause() {
        handTo(loop);
    }

    /** Runs work that never pauses, for the sake of the deep stack. */
    void runWhole(Runnable deepWork) {
        if (isCurrent()) {
            deepWork.run();
        } else {
            start(deepWork);
        }
    }

    /** Once the loop has ended: takes its place, lets paused work run out, and ends the thread. */
    void end() {
        if (thread.isAlive()) {
            loop = Thread.currentThread();
            while (work != null) {
                handTo(thread);
            }
            ending = true;
            turn = thread;
            LockSupport.unpark(thread);
        }
    }

    private void serve() {
        awaitTurn();
        while (!ending) {
            try {
                requireNonNull(work).run();
            } catch (RuntimeException | Error thrown) {
                failure = thrown;
            }
            work = null;
            handTo(loop);
        }
    }

    private void handTo(Thread other) {
        turn = other;
        LockSupport.unpark(other);
        awaitTurn();
    }

    private void awaitTurn() {
        long startNanos = System.nanoTime();
        while (turn != Thread.currentThread()) {
            if (System.nanoTime() - startNanos < SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.park(this);
            }
        }
    }
}
