package io.baton.server.process;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the process when its node cannot go on, so that it is replaced instead of holding its port in silence. */
public final class Breakdown {
    private static final Logger LOG = LoggerFactory.getLogger(Breakdown.class);
    private static final long CHECK_MILLIS = 500;

    private final CompletableFuture<Throwable> cause;
    private final BooleanSupplier loopHasEnded;

    /** Dropped at the end, so that a full heap has room for the last line. */
    @SuppressWarnings("UnusedVariable")
    private byte @Nullable [] reserve = new byte[512 * 1024];

    public Breakdown(CompletableFuture<Throwable> cause, BooleanSupplier loopHasEnded) {
        this.cause = cause;
        this.loopHasEnded = loopHasEnded;
    }

    /** Starts a thread that waits for it, writes the last line, runs the task and exits with status 1. */
    public void watch(Runnable flushLog) {
        var thread = new Thread(() -> awaitAndExit(flushLog), "baton-breakdown");
        thread.setDaemon(true);
        thread.start();
    }

    private void awaitAndExit(Runnable flushLog) {
        // Waiting in this way allocates nothing.
        while (!cause.isDone() && !loopHasEnded.getAsBoolean()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(CHECK_MILLIS));
        }
        try {
            reserve = null;
            LOG.error(
                    "The node cannot go on: {}. Exiting.",
                    cause.isDone() ? cause.join().toString() : "its event loop has ended");
            flushLog.run();
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }
}
