package io.baton.server.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Writes the log on a thread of its own. When the log cannot keep up, messages are counted and dropped. */
final class LogWriter implements AutoCloseable {
    static final int MAX_QUEUED_CHARS = 4 << 20;
    private static final Duration FLUSH_TIMEOUT = Duration.ofSeconds(2);

    interface Destination {
        void write(byte[] lines) throws IOException;
    }

    private record Batch(String lines, long messages, long lostBefore) {}

    private final Destination destination;
    private final LongFunction<String> lossNotice;
    private final Thread thread = new Thread(this::writeUntilClosed, "baton-log");
    private final Thread flushOnExit = new Thread(this::flush, "baton-log-flush");

    // Guarded by this.
    private StringBuilder queued = new StringBuilder();
    private long queuedMessages;
    private long lostMessages;
    private boolean writing;
    private boolean closed;

    LogWriter(Destination destination, LongFunction<String> lossNotice) {
        this.destination = destination;
        this.lossNotice = lossNotice;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
        Runtime.getRuntime().addShutdownHook(flushOnExit);
    }

    synchronized void offer(String lines) {
        if (queued.length() + lines.length() > MAX_QUEUED_CHARS) {
            lostMessages++;
            return;
        }
        queued.append(lines);
        queuedMessages++;
        notifyAll();
    }

    @Override
    public synchronized void close() {
        flush();
        closed = true;
        notifyAll();
        try {
            Runtime.getRuntime().removeShutdownHook(flushOnExit);
        } catch (IllegalStateException alreadyExiting) {
            // The hook will find nothing left to write.
        }
    }

    /** Gives up after a while, so that a pipe that nobody reads cannot keep the process alive. */
    private synchronized void flush() {
        long deadline = System.nanoTime() + FLUSH_TIMEOUT.toNanos();
        try {
            while ((writing || queuedMessages > 0) && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void writeUntilClosed() {
        try {
            for (Batch batch = nextBatch(); batch != null; batch = nextBatch()) {
                finishBatch(write(batch) ? 0 : batch.lostBefore() + batch.messages());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean write(Batch batch) {
        String notice = batch.lostBefore() > 0 ? lossNotice.apply(batch.lostBefore()) : "";
        try {
            destination.write((batch.lines() + notice).getBytes(UTF_8));
            return true;
        } catch (IOException nowhereToReportIt) {
            return false;
        }
    }

    private synchronized @Nullable Batch nextBatch() throws InterruptedException {
        while (queuedMessages == 0) {
            if (closed) {
                return null;
            }
            wait();
        }
        var batch = new Batch(queued.toString(), queuedMessages, lostMessages);
        queued = new StringBuilder();
        queuedMessages = 0;
        lostMessages = 0;
        writing = true;
        return batch;
    }

    private synchronized void finishBatch(long lost) {
        lostMessages += lost;
        writing = false;
        notifyAll();
    }
}
