package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Tracks how much of a master's stream a majority has, and fails the replies that have waited too long for it. */
final class CommitTracker {
    /** Replies that need this offset have waited since then. */
    private record AwaitedOffset(long offset, long sinceMillis) {}

    private final DurableContext context;
    private final Runnable onOverdue;

    /** At most one for each millisecond of the timeout. */
    private final ArrayDeque<AwaitedOffset> awaited = new ArrayDeque<>();

    private @Nullable Cancellable timer;
    private long writtenOffset;
    private long proofOffset;
    private long committedOffset = -1;
    private long overdueOffset = -1;

    /** A new master cannot tell how much of its data is safe, so at first none of it is. */
    CommitTracker(DurableContext context, Runnable onOverdue) {
        this.context = context;
        this.onOverdue = onOverdue;
        onWrite();
        startClock();
    }

    /** The end of the last write. Pings and messages after it show in no reply. */
    long writtenOffset() {
        return writtenOffset;
    }

    /** The end of all that replies wait for. */
    long wantedOffset() {
        return Math.max(writtenOffset, proofOffset);
    }

    /** A reply waits until the stream is committed up to this offset, which it may not have reached. Returns all that it waits for. */
    long awaitProof(long offset) {
        proofOffset = Math.max(proofOffset, offset);
        return Math.max(writtenOffset, offset);
    }

    /** One marker serves all the replies of a batch, and a batch with a write needs none. */
    void sendMarkerIfDue() {
        if (proofOffset > context.replication().offset()) {
            context.replication().markStream();
        }
    }

    long committedOffset() {
        return committedOffset;
    }

    /** Whether a write has waited for longer than the timeout, and is still not committed. */
    boolean isOverdue() {
        return overdueOffset > committedOffset;
    }

    void onWrite() {
        writtenOffset = context.replication().offset();
    }

    /** The replies to the writes so far begin to wait. */
    void startClock() {
        AwaitedOffset last = awaited.peekLast();
        if (wantedOffset() <= Math.max(committedOffset, last == null ? overdueOffset : last.offset())) {
            return;
        }
        if (last != null && last.sinceMillis() == context.now()) {
            awaited.removeLast();
        }
        awaited.add(new AwaitedOffset(wantedOffset(), context.now()));
        if (timer == null) {
            checkTime();
        }
    }

    void advanceTo(long offset) {
        if (offset > committedOffset) {
            committedOffset = offset;
            while (!awaited.isEmpty() && awaited.element().offset() <= offset) {
                awaited.remove();
            }
            context.node().releaseReplies(offset);
        }
    }

    /** Gives the writes so far the whole timeout again. */
    void restartTimeout() {
        overdueOffset = -1;
        startClock();
    }

    /** The timeout may have changed. */
    void resetTimer() {
        stop();
        checkTime();
    }

    void stop() {
        if (timer != null) {
            timer.cancel();
        }
    }

    private void checkTime() {
        timer = null;
        if (awaited.isEmpty()) {
            return;
        }
        long leftMillis = awaited.element().sinceMillis() + context.node().syncTimeoutMillis() - context.now();
        if (leftMillis > 0) {
            timer = context.clock().schedule(leftMillis, this::checkTime);
            return;
        }
        awaited.clear();
        overdueOffset = wantedOffset();
        context.node().failReplies();
        onOverdue.run();
    }
}
