package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** How much of a master's stream a majority has, how much its replies depend on, and for how long they have waited. */
final class Commits {
    /** Replies that need this offset have waited since then. */
    private record Awaited(long offset, long sinceMillis) {}

    private final Context context;
    private final Runnable onOverdue;

    /** At most one for each millisecond of the timeout. */
    private final ArrayDeque<Awaited> awaited = new ArrayDeque<>();

    private @Nullable Cancellable timer;
    private long writtenOffset;
    private long committedOffset = -1;
    private long overdueOffset = -1;

    /** A new master cannot tell how much of its data is safe, so at first none of it is. */
    Commits(Context context, Runnable onOverdue) {
        this.context = context;
        this.onOverdue = onOverdue;
        onWrite();
        startClock();
    }

    /** The end of the last write. Pings and messages after it show in no reply. */
    long writtenOffset() {
        return writtenOffset;
    }

    long committedOffset() {
        return committedOffset;
    }

    /** Whether a write has outwaited the timeout, and is still not committed. */
    boolean isOverdue() {
        return overdueOffset > committedOffset;
    }

    void onWrite() {
        writtenOffset = context.replication().offset();
    }

    /** The replies to the writes so far begin to wait. */
    void startClock() {
        Awaited last = awaited.peekLast();
        if (writtenOffset <= Math.max(committedOffset, last == null ? overdueOffset : last.offset())) {
            return;
        }
        if (last != null && last.sinceMillis() == context.now()) {
            awaited.removeLast();
        }
        awaited.add(new Awaited(writtenOffset, context.now()));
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
    void forgive() {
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
        overdueOffset = writtenOffset;
        context.node().failReplies();
        onOverdue.run();
    }
}
