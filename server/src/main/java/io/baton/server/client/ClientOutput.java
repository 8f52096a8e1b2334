package io.baton.server.client;

import io.baton.platform.Link;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.RespWriter;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Buffers one client's replies, from when they are written until its link takes them. */
final class ClientOutput {
    private static final Logger LOG = LoggerFactory.getLogger(ClientOutput.class);
    private static final long UNCHECKED_BYTES = 64 * 1024;

    /** The output up to this place may leave once the barriers have passed this round. */
    private record Held(long round, long end) {}

    private final Client client;
    private final Outbox outbox;
    private final ByteQueue queue;
    private final RespWriter writer;
    private final ArrayDeque<Held> held = new ArrayDeque<>(0);
    private @Nullable Link link;
    private @Nullable ByteQueue lateMessages;
    private @Nullable UnconfirmedReplies exposed;

    /** How much output has ever left the queue, and how much has passed the barriers. */
    private long drainedBytes;

    private long passedBytes;
    private long replyStart = -1;
    private long overSoftLimitSinceMillis;
    private boolean aheadOfReply;
    private boolean skipping;
    private boolean flushScheduled;

    ClientOutput(Client client, Outbox outbox) {
        this.client = client;
        this.outbox = outbox;
        queue = new ByteQueue(outbox.pool());
        writer = new RespWriter(queue);
    }

    void attach(Link connection) {
        link = connection;
    }

    /** Leaves the link to another writer. */
    void detach() {
        if (exposed != null) {
            exposed.failAll();
        }
        sendUpTo(end());
        discard();
    }

    void discard() {
        link = null;
        held.clear();
        if (exposed != null) {
            exposed.discard();
        }
        // A command that closes its own client may still write to the queue; the chunks are then simply not reused.
        if (replyStart < 0) {
            queue.clear();
        }
    }

    long size() {
        return queue.size();
    }

    boolean isResp3() {
        return writer.isResp3();
    }

    void useResp3(boolean enabled) {
        writer.useResp3(enabled);
    }

    RespWriter replies() {
        if (link == null || skipping || client.is(ClientFlag.REPLIES_OFF)) {
            return outbox.nowhere(isResp3());
        }
        scheduleFlush();
        return writer;
    }

    RespWriter beginMessage() {
        if (link == null) {
            return outbox.nowhere(isResp3());
        }
        scheduleFlush();
        aheadOfReply = replyStart == queue.size();
        if (replyStart < 0 || aheadOfReply) {
            return writer;
        }
        if (lateMessages == null) {
            lateMessages = new ByteQueue(outbox.pool());
        }
        var late = new RespWriter(lateMessages);
        late.useResp3(isResp3());
        return late;
    }

    void endMessage() {
        if (aheadOfReply) {
            replyStart = queue.size();
            aheadOfReply = false;
        }
        if (queue.size() > UNCHECKED_BYTES) {
            enforceLimit();
        }
    }

    void abort() {
        client.close();
    }

    void beginReply() {
        // A blocked command that goes on is still the one whose reply is skipped.
        skipping |= client.is(ClientFlag.SKIP_NEXT_REPLY);
        client.set(ClientFlag.SKIP_NEXT_REPLY, false);
        replyStart = queue.size();
    }

    /** Returns whether the current command's reply was being skipped. */
    boolean stopSkipping() {
        boolean wasSkipping = skipping;
        skipping = false;
        return wasSkipping;
    }

    UnconfirmedReplies exposedReplies(ReplyConfirmations confirmations) {
        if (exposed == null) {
            exposed = new UnconfirmedReplies(client, confirmations);
        }
        return exposed;
    }

    void endReply() {
        if (exposed != null && link != null && replyStart >= 0) {
            exposed.onReply(drainedBytes + replyStart, end(), outbox.round());
        }
        skipping &= client.is(ClientFlag.BLOCKED);
        replyStart = -1;
        if (lateMessages != null) {
            lateMessages.drainTo(queue, lateMessages.size());
            lateMessages = null;
        }
        if (queue.size() > UNCHECKED_BYTES) {
            enforceLimit();
        }
    }

    void scheduleFlush() {
        if (!flushScheduled) {
            flushScheduled = true;
            outbox.schedule(this);
        }
    }

    /** Sends what the barriers allow. Returns whether some of this client's output now begins to be held. */
    boolean flush(long round, long passedRound) {
        flushScheduled = false;
        if (client.is(ClientFlag.SUSPENDED)) {
            return false;
        }
        boolean wasHeld = !held.isEmpty();
        if (link != null && (wasHeld || passedRound < round)) {
            held.add(new Held(round, end()));
        } else {
            sendUpTo(end());
        }
        enforceLimit();
        return !wasHeld && !held.isEmpty();
    }

    /** Sends what was held up to this round. Returns whether more is held. */
    boolean release(long passedRound) {
        long end = passedBytes;
        while (!held.isEmpty() && held.element().round() <= passedRound) {
            end = held.remove().end();
        }
        sendUpTo(end);
        return !held.isEmpty();
    }

    void enforceLimit() {
        OutputLimits.Limit limit = outbox.limits().of(client.kind());
        if (link == null || (limit.hardBytes() == 0 && limit.softBytes() == 0)) {
            return;
        }
        long bytes = client.outputBytes();
        long nowMillis = outbox.clock().monotonicMillis();
        if (limit.softBytes() == 0 || bytes < limit.softBytes()) {
            overSoftLimitSinceMillis = 0;
        } else if (overSoftLimitSinceMillis == 0) {
            overSoftLimitSinceMillis = nowMillis;
        }
        boolean overSoft =
                overSoftLimitSinceMillis != 0 && nowMillis - overSoftLimitSinceMillis > 1000 * limit.softSeconds();
        if (overSoft || (limit.hardBytes() > 0 && bytes >= limit.hardBytes())) {
            LOG.warn("Client {} closed for overcoming of output buffer limits.", client.describe());
            client.close();
        }
    }

    /** Sends what only waited for a confirmation. A command may be running, so it is not the one to close the client. */
    void sendConfirmed() {
        if (client.is(ClientFlag.CLOSE_AFTER_REPLY) || replyStart >= 0) {
            scheduleFlush();
        } else {
            sendUpTo(passedBytes);
        }
    }

    private long end() {
        return drainedBytes + queue.size();
    }

    private void sendUpTo(long end) {
        if (link == null) {
            return;
        }
        passedBytes = end;
        long bytes = end - drainedBytes;
        if (exposed != null) {
            bytes = exposed.drain(queue, drainedBytes, end, link) - drainedBytes;
        } else if (bytes > 0) {
            queue.drainTo(link, bytes);
        }
        if (bytes > 0) {
            drainedBytes += bytes;
            replyStart = replyStart < 0 ? replyStart : Math.max(0, replyStart - bytes);
            link.flush();
            outbox.countSent(bytes);
        }
        if (queue.size() == 0 && client.is(ClientFlag.CLOSE_AFTER_REPLY)) {
            client.closeWhenSent();
        }
    }
}
