package io.baton.platform.jdk;

import io.baton.platform.Fiber;
import io.baton.platform.Mailbox;
import io.baton.platform.Mutex;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Workers on the JDK's threads. It keeps track of them, so that a node inside another program can end them all. */
public final class JdkWorkers implements Workers {
    private static final Logger LOG = LoggerFactory.getLogger(JdkWorkers.class);
    private static final long GRACE_MILLIS = 50;

    private final Set<WorkerThread> running = ConcurrentHashMap.newKeySet();
    private final Consumer<Throwable> onBreakdown;

    public JdkWorkers() {
        this(failure -> {});
    }

    /** The listener hears if the JVM fails a task, for whose result the loop may then wait for good. */
    public JdkWorkers(Consumer<Throwable> onBreakdown) {
        this.onBreakdown = onBreakdown;
    }

    @Override
    public Worker newWorker(String name) {
        var worker = new WorkerThread(name);
        running.add(worker);
        return worker;
    }

    @Override
    public Fiber newFiber(String name) {
        return new ThreadFiber(name);
    }

    @Override
    public <T> Mailbox<T> newMailbox() {
        return new QueueMailbox<>();
    }

    @Override
    public Mutex newMutex() {
        return new LockMutex();
    }

    @Override
    public void sleep(long nanos) {
        long endNanos = System.nanoTime() + nanos;
        for (long left = nanos;
                left > 0 && !Thread.currentThread().isInterrupted();
                left = endNanos - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }

    @Override
    public <T> T await(CompletableFuture<T> outcome) {
        return outcome.join();
    }

    @Override
    public boolean awaitAtMost(CompletableFuture<?> outcome, long timeoutMillis) {
        return outcome.handle((result, failure) -> true)
                .completeOnTimeout(false, timeoutMillis, TimeUnit.MILLISECONDS)
                .join();
    }

    /** Ends every worker. The loop must have ended. Blocks. */
    public void endAll() throws InterruptedException {
        // A worker may start another as it goes.
        while (!running.isEmpty()) {
            for (WorkerThread worker : List.copyOf(running)) {
                worker.end();
            }
        }
    }

    /** Its thread starts with its first task. */
    private final class WorkerThread extends ThreadPoolExecutor implements Worker {
        private volatile @Nullable Thread thread;

        WorkerThread(String name) {
            super(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
            setThreadFactory(task -> {
                var made = new Thread(task, name);
                made.setDaemon(true);
                made.setUncaughtExceptionHandler((dying, failure) -> report(name, failure));
                thread = made;
                return made;
            });
        }

        @Override
        protected void terminated() {
            running.remove(this);
        }

        /** Queued tasks still run, for some of them close files. One that waits for the loop is interrupted. */
        void end() throws InterruptedException {
            shutdown();
            while (!awaitTermination(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
                Thread busy = thread;
                if (busy != null) {
                    busy.interrupt();
                }
            }
        }

        private void report(String name, Throwable failure) {
            if (failure instanceof VirtualMachineError) {
                onBreakdown.accept(failure);
            }
            // A loop that has ended rejects the results of work that was under way, and so does a worker.
            if (!(failure instanceof RejectedExecutionException)) {
                LOG.error("Unexpected failure on the thread {}", name, failure);
            }
        }
    }

    private static final class QueueMailbox<T> implements Mailbox<T> {
        private final BlockingQueue<T> items = new LinkedBlockingQueue<>();

        @Override
        public void put(T item) {
            items.add(item);
        }

        @Override
        public T take() throws InterruptedIOException {
            try {
                return items.take();
            } catch (InterruptedException interruption) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("the node has ended");
            }
        }
    }

    private static final class LockMutex extends ReentrantLock implements Mutex {}
}
