package io.baton.server.client;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.RespWriter;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which stretches of one client's output wait for {@link ReplyConfirmations}. Places count from its first byte.
 */
final class UnconfirmedReplies implements ClientWait {
    /** Roughly what a stretch takes of the heap, or its errors of the output. */
    private static final int STRETCH_BYTES = 128;

    /** Replies that follow each other, and share their fate. */
    private static final class Stretch {
        final ReplyExposure exposure;
        final long round;
        final long start;
        long end;
        long requiredOffset;
        int replies;

        Stretch(ReplyExposure exposure, long round, long start) {
            this.exposure = exposure;
            this.round = round;
            this.start = start;
            this.end = start;
        }

        long cost() {
            return end - start + STRETCH_BYTES;
        }
    }

    private final Client client;
    private final ReplyConfirmations confirmations;
    private final ArrayDeque<Stretch> failed = new ArrayDeque<>(0);
    private final ArrayDeque<Stretch> waiting = new ArrayDeque<>();
    private @Nullable ReplyExposure expected;
    private long expectedTerm;
    private boolean listed;

    UnconfirmedReplies(Client client, ReplyConfirmations confirmations) {
        this.client = client;
        this.confirmations = confirmations;
    }

    void expect(ReplyExposure exposure) {
        if (expected == null) {
            expectedTerm = confirmations.term();
        }
        if (expected == null || exposure.compareTo(expected) > 0) {
            expected = exposure;
        }
    }

    /** A command has ended, with its reply between these places if it has given one. It leaves in that round. */
    void onReply(long start, long end, long round) {
        ReplyExposure exposure = expected;
        // A command that is blocked, or whose reply is switched off, leaves its exposure to the next reply.
        if (exposure == null || start == end) {
            return;
        }
        expected = null;
        ReplyConfirmations.Source source = confirmations.source();
        long requiredOffset = source.requiredOffset(exposure);
        boolean mayBeLost = exposure == ReplyExposure.WRITE && expectedTerm != confirmations.term();
        if (!mayBeLost && requiredOffset <= source.confirmedOffset()) {
            return;
        }
        Stretch stretch = waiting.peekLast();
        if (stretch == null || stretch.end != start || stretch.exposure != exposure || stretch.round != round) {
            stretch = new Stretch(exposure, round, start);
            waiting.add(stretch);
            confirmations.count(STRETCH_BYTES);
        }
        stretch.end = end;
        stretch.requiredOffset = requiredOffset;
        stretch.replies++;
        confirmations.count(end - start);
        if (!mayBeLost && source.mayWait()) {
            await();
        } else {
            failAll();
        }
    }

    /** Returns whether some still wait. */
    boolean confirm(long offset) {
        boolean anyConfirmed = false;
        while (!waiting.isEmpty() && waiting.element().requiredOffset <= offset) {
            confirmations.count(-waiting.remove().cost());
            anyConfirmed = true;
        }
        return anyConfirmed ? onSettled() : stillWaits();
    }

    /** Returns false, as none waits any more. */
    boolean fail() {
        failAll();
        return onSettled();
    }

    void failAll() {
        while (!waiting.isEmpty()) {
            confirmations.count(-waiting.element().cost());
            failed.add(waiting.remove());
        }
    }

    void discard() {
        failAll();
        failed.clear();
    }

    /**
     * Moves what may leave of the queue, which begins at {@code from}, up to about {@code wanted} and never past
     * {@code to}. Returns how far it got.
     */
    long drain(ByteQueue queue, long from, long wanted, long to, ByteSink link) {
        long at = from;
        while (!failed.isEmpty() && failed.element().end <= to && failed.element().start <= wanted) {
            Stretch stretch = failed.remove();
            queue.drainTo(link, stretch.start - at);
            queue.skip(stretch.end - stretch.start);
            for (int i = 0; i < stretch.replies; i++) {
                link.write(Bytes.of(stretch.exposure.error));
            }
            at = stretch.end;
        }
        Stretch next = failed.isEmpty() ? waiting.peek() : failed.peek();
        long end = Math.max(at, next == null ? wanted : Math.min(wanted, next.start));
        queue.drainTo(link, end - at);
        return end;
    }

    @Override
    public void timeOut(RespWriter reply) {
        // Its command has been answered. The wait only keeps the next from running.
    }

    @Override
    public void end() {
        // The replies wait on, with or without the client.
    }

    @Override
    public boolean isInterruptible() {
        return false;
    }

    private void await() {
        if (!listed) {
            listed = true;
            confirmations.add(this);
        }
        if (confirmations.isFull() && !client.is(ClientFlag.BLOCKED)) {
            client.block(this, 0);
        }
    }

    private boolean onSettled() {
        if (waiting.isEmpty() && equals(client.waitingFor())) {
            client.unblock();
        }
        client.output().sendPassed();
        return stillWaits();
    }

    private boolean stillWaits() {
        listed = !waiting.isEmpty();
        return listed;
    }
}
