package io.baton.platform.jdk;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Fiber;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A fiber on a thread of its own, which runs only while its caller waits. */
public final class ThreadFiber implements Fiber {
    private static final long STACK_BYTES = 64L << 20;
    /** Most turns end sooner than a parked thread wakes. */
    private static final long SPIN_NANOS = Runtime.getRuntime().availableProcessors() > 1 ? 20_000 : 0;

    private final Thread thread;
    private Thread caller = Thread.currentThread();
    // Handing over the turn publishes everything else.
    private volatile Thread turn = caller;
    private @Nullable Runnable work;
    private @Nullable Throwable failure;
    private boolean ending;

    public ThreadFiber(String name) {
        thread = new Thread(null, this::serve, name, STACK_BYTES);
        thread.setDaemon(true);
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    @Override
    public boolean start(Runnable newWork) {
        if (!thread.isAlive()) {
            thread.start();
        }
        work = newWork;
        return resume();
    }

    @Override
    public boolean resume() {
        caller = Thread.currentThread();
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

    @Override
    public void pause() {
        handTo(caller);
    }

    @Override
    public void end() {
        if (thread.isAlive()) {
            caller = Thread.currentThread();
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
            handTo(caller);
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
