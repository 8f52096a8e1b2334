package io.baton.platform.sim;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.NodeResources;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import java.util.ArrayDeque;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** An event loop in simulated time. A task that fails throws into the test. */
final class SimulatedLoop implements EventLoop {
    /** Each reading takes this long, so that work which watches the clock comes to an end and lets time pass. */
    private static final long NANOS_PER_READING = 5000;

    private static final long NANOS_PER_MILLI = 1_000_000;

    private final SimulatedProcess process;
    private final Workers workers;
    private final NodeResources resources = new NodeResources();
    private final ArrayDeque<Runnable> postponed = new ArrayDeque<>();
    private long lastNanos;
    private boolean holding;

    SimulatedLoop(SimulatedProcess process, Workers workers) {
        this.process = process;
        this.workers = workers;
    }

    @Override
    public long monotonicMillis() {
        return process.monotonicMillis();
    }

    @Override
    public long nanoTime() {
        lastNanos = Math.max(lastNanos, process.nanoTime()) + NANOS_PER_READING;
        return lastNanos;
    }

    @Override
    public long wallMillis() {
        return process.wallMillis();
    }

    @Override
    public Cancellable schedule(long delayMillis, Runnable task) {
        var once = new RunOnce();
        afterBusyTime(delayMillis, () -> runUnlessHeld(() -> once.run(task)));
        return once;
    }

    @Override
    public void execute(Runnable task) {
        schedule(0, task);
    }

    @Override
    public void executeDespiteHold(Runnable task) {
        afterBusyTime(0, task);
    }

    @Override
    public Cancellable scheduleDespiteHold(Runnable task) {
        return afterBusyTime(0, task);
    }

    @Override
    public void hold() {
        holding = true;
    }

    @Override
    public void release() {
        holding = false;
        while (!holding && !postponed.isEmpty()) {
            postponed.remove().run();
        }
    }

    @Override
    public <T> void offload(Callable<T> work, Consumer<T> onSuccess, Consumer<Throwable> onFailure) {
        Worker worker = workers.newWorker("offload");
        worker.execute(() -> {
            try {
                T result = work.call();
                execute(() -> onSuccess.accept(result));
            } catch (Exception | OutOfMemoryError failure) {
                execute(() -> onFailure.accept(failure));
            }
        });
        worker.shutdown();
    }

    @Override
    public NodeResources resources() {
        return resources;
    }

    /** Counts the delay from the loop's own time, which is ahead of the simulation's by what the readings took. */
    private Cancellable afterBusyTime(long delayMillis, Runnable task) {
        long busyMillis = (nanoTime() - process.nanoTime()) / NANOS_PER_MILLI;
        return process.schedule(busyMillis + Math.min(Math.max(0, delayMillis), Long.MAX_VALUE / 2), task);
    }

    private void runUnlessHeld(Runnable task) {
        if (holding) {
            postponed.add(task);
        } else {
            task.run();
        }
    }
}
