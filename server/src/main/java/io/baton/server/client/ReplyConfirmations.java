package io.baton.server.client;

import java.util.ArrayDeque;
import java.util.function.Predicate;

/**
 * Holds back, in durable mode, the replies that reveal writes until a majority has confirmed those writes. Unlike a
 * {@link ReplyBarrier}, it holds only such replies and what follows them on their connections, and it can fail them.
 */
public final class ReplyConfirmations {
    /** Beyond this, a client with a reply that waits runs no further command. */
    private static final long MAX_WAITING_BYTES = 32 << 20;

    /** Whoever confirms writes. */
    public interface Source {
        /** What must be confirmed before a reply that shows the data as it is now may leave. */
        long requiredOffset(ReplyExposure exposure);

        long confirmedOffset();

        /** False if a reply that is not confirmed should fail at once. */
        boolean mayWait();
    }

    private final Source source;
    private final ArrayDeque<UnconfirmedReplies> waiting = new ArrayDeque<>();
    private long waitingBytes;
    private long term;

    public ReplyConfirmations(Source source) {
        this.source = source;
    }

    /** The reply to the client's present command has this exposure, now or when it comes. */
    public void expose(Client client, ReplyExposure exposure) {
        client.output().exposedReplies(this).expect(exposure);
    }

    /** Sends the replies that needed no more than this. */
    public void confirm(long offset) {
        settleAll(replies -> replies.confirm(offset));
    }

    /** Sends errors in place of all replies that wait. */
    public void fail() {
        settleAll(UnconfirmedReplies::fail);
    }

    /** The role has changed, so writes that got no reply may have been rolled back. */
    public void beginTerm() {
        term++;
    }

    long term() {
        return term;
    }

    public long waitingBytes() {
        return waitingBytes;
    }

    Source source() {
        return source;
    }

    void add(UnconfirmedReplies replies) {
        waiting.add(replies);
    }

    void count(long bytes) {
        waitingBytes += bytes;
    }

    boolean isFull() {
        return waitingBytes > MAX_WAITING_BYTES;
    }

    private void settleAll(Predicate<UnconfirmedReplies> waitsOn) {
        for (int left = waiting.size(); left > 0 && !waiting.isEmpty(); left--) {
            UnconfirmedReplies replies = waiting.remove();
            if (waitsOn.test(replies)) {
                waiting.add(replies);
            }
        }
    }
}
