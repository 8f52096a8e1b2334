package io.baton.platform;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a node holds beside its heap and its sockets: threads, open files and native memory. A process leaves these to
 * the system when it exits. A node inside another program has to give them back.
 */
public final class NodeResources {
    private static final Logger LOG = LoggerFactory.getLogger(NodeResources.class);
    private static final long GRACE_MILLIS = 50;

    private final Set<Worker> workers = ConcurrentHashMap.newKeySet();
    private final Set<Runnable> releases = Collections.synchronizedSet(new LinkedHashSet<>());

    /** One thread, started on first use. The caller bounds its queue, and shuts it down when its job is done. */
    public ExecutorService newWorker(String name) {
        var worker = new Worker(name);
        workers.add(worker);
        return worker;
    }

    /** Notes how to give something back. An owner that gives it back sooner cancels this. */
    public Cancellable add(Runnable release) {
        releases.add(release);
        return () -> releases.remove(release);
    }

    /** Ends the workers, then gives back the rest, newest first. The loop must have ended. Blocks. */
    public void release() throws InterruptedException {
        for (Worker worker : List.copyOf(workers)) {
            worker.end();
        }
        List<Runnable> newestFirst = new ArrayList<>(releases);
        releases.clear();
        Collections.reverse(newestFirst);
        newestFirst.forEach(Runnable::run);
    }

    private final class Worker extends ThreadPoolExecutor {
        private volatile @Nullable Thread thread;

        Worker(String name) {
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
            workers.remove(this);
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
            // A loop that has ended rejects the results of work that was under way.
            if (!(failure instanceof RejectedExecutionException)) {
                LOG.error("Unexpected failure on the thread {}", name, failure);
            }
        }
    }
}
