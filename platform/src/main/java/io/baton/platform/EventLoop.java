package io.baton.platform;

import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The thread that owns a node's state. Only {@link #execute} may be called from other threads. */
public interface EventLoop extends Clock, Executor {
    /** Runs the task on the loop after the input that is ready now. */
    @Override
    void execute(Runnable task);

    /** Like {@link #execute}, but even during a {@link #hold}, and without allocating. */
    void executeDespiteHold(Runnable task);

    /** Runs the task once waiting input has had its turn, even during a {@link #hold}. */
    Cancellable scheduleDespiteHold(Runnable task);

    /** Puts off timers, tasks and workers' results until {@link #release}. Links are still read and written. */
    void hold();

    /** Runs what was put off, in order. */
    void release();

    /**
     * Runs blocking work on a worker, then one of the callbacks on the loop. The caller bounds how much it has under
     * way.
     */
    <T> void offload(Callable<T> work, Consumer<T> onSuccess, Consumer<Throwable> onFailure);

    /** Any thread may use them. */
    NodeResources resources();
}
