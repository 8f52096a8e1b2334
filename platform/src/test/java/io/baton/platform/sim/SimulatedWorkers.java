package io.baton.platform.sim;

import io.baton.platform.Fiber;
import io.baton.platform.Mailbox;
import io.baton.platform.Mutex;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.platform.jdk.ThreadFiber;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Workers in lock step with the simulation. Each task runs on a fiber, as one event, until it ends or waits; the end of
 * its wait is another event. When the loop waits, the rest of the simulation goes on without it.
 */
final class SimulatedWorkers implements Workers {
    /** Shared by all simulations, because starting a thread costs more than most tasks. */
    private static final Deque<Fiber> IDLE = new ConcurrentLinkedDeque<>();

    private final SimulatedNetwork network;
    private final SimulatedProcess loop;
    private final SimulatedProcess beside;
    private final LongSupplier nodeNanos;
    private final List<Fiber> busy = new ArrayList<>();
    /** Null while the loop runs. */
    private Fiber current;

    /** The workers' events belong to {@code beside}, which goes on while {@code loop} is blocked. */
    SimulatedWorkers(SimulatedNetwork network, SimulatedProcess loop, SimulatedProcess beside, LongSupplier nodeNanos) {
        this.network = network;
        this.loop = loop;
        this.beside = beside;
        this.nodeNanos = nodeNanos;
    }

    @Override
    public Worker newWorker(String name) {
        return new SerialWorker();
    }

    @Override
    public Fiber newFiber(String name) {
        return new ThreadFiber(name);
    }

    @Override
    public <T> Mailbox<T> newMailbox() {
        return new WaitingMailbox<>();
    }

    @Override
    public Mutex newMutex() {
        var key = new WaitingMailbox<Boolean>();
        key.put(true);
        return new Mutex() {
            @Override
            public void lock() {
                key.take();
            }

            @Override
            public void unlock() {
                key.put(true);
            }
        };
    }

    @Override
    public void sleep(long nanos) {
        if (nanos > 0) {
            // The node's clock is ahead of the simulation's, and must show the whole sleep.
            long waitNanos = nodeNanos.getAsLong() - beside.nanoTime() + nanos;
            // Simulated time passes in whole milliseconds.
            awaitAtMost(new CompletableFuture<>(), 1 + TimeUnit.NANOSECONDS.toMillis(waitNanos - 1));
        }
    }

    @Override
    public <T> T await(CompletableFuture<T> outcome) {
        waitFor(outcome);
        return outcome.join();
    }

    @Override
    public boolean awaitAtMost(CompletableFuture<?> outcome, long timeoutMillis) {
        CompletableFuture<Boolean> inTime = outcome.handle((result, failure) -> true);
        beside.schedule(timeoutMillis, () -> inTime.complete(false));
        return await(inTime);
    }

    /** Once the process is dead: unwinds the tasks that were waiting. */
    void end() {
        while (!busy.isEmpty()) {
            Fiber waiting = busy.get(0);
            takeTurn(waiting, waiting::resume);
        }
    }

    private void waitFor(CompletableFuture<?> outcome) {
        if (outcome.isDone()) {
            return;
        }
        Fiber waiting = current;
        if (waiting == null) {
            loop.blockUntil(outcome::isDone);
            return;
        }
        outcome.whenComplete((result, failure) -> soon(() -> takeTurn(waiting, waiting::resume)));
        if (beside.isAlive()) {
            waiting.pause();
        }
        if (!beside.isAlive()) {
            throw new ProcessKilled();
        }
    }

    private void soon(Runnable event) {
        beside.schedule(network.delayMillis(), event);
    }

    private void start(Runnable task) {
        Fiber fiber = Objects.requireNonNullElseGet(IDLE.poll(), () -> new ThreadFiber("simulated worker"));
        busy.add(fiber);
        takeTurn(fiber, () -> fiber.start(() -> ProcessKilled.unwindTo(task)));
    }

    private void takeTurn(Fiber fiber, BooleanSupplier runUntilEndOrWait) {
        current = fiber;
        boolean hasEnded = true;
        try {
            hasEnded = runUntilEndOrWait.getAsBoolean();
        } finally {
            current = null;
            if (hasEnded) {
                busy.remove(fiber);
                IDLE.push(fiber);
            }
        }
    }

    private final class SerialWorker implements Worker {
        /** The first is running, or about to. */
        private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();

        private boolean shutDown;

        @Override
        public void execute(Runnable task) {
            if (shutDown) {
                throw new RejectedExecutionException("the worker was shut down");
            }
            tasks.add(task);
            if (tasks.size() == 1) {
                startNext();
            }
        }

        @Override
        public void shutdown() {
            shutDown = true;
        }

        private void startNext() {
            soon(() -> start(() -> {
                tasks.element().run();
                tasks.remove();
                if (!tasks.isEmpty()) {
                    startNext();
                }
            }));
        }
    }

    private final class WaitingMailbox<T> implements Mailbox<T> {
        private final ArrayDeque<T> items = new ArrayDeque<>();
        private final ArrayDeque<CompletableFuture<T>> takers = new ArrayDeque<>();

        @Override
        public void put(T item) {
            if (takers.isEmpty()) {
                items.add(item);
            } else {
                takers.remove().complete(item);
            }
        }

        @Override
        public T take() {
            if (!items.isEmpty()) {
                return items.remove();
            }
            var next = new CompletableFuture<T>();
            takers.add(next);
            return await(next);
        }
    }
}
