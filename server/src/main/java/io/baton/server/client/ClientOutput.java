package io.baton.server.client;

import io.baton.platform.Link;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.RespWriter;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Buffers one client's replies, from when they are written until its link takes them. */
final class ClientOutput {
    private static final Logger LOG = LoggerFactory.getLogger(ClientOutput.class);
    private static final long UNCHECKED_BYTES = 64 * 1024;
    /** The link gets so much at a time. The rest stays in the queue, whose memory goes back to the system. */
    private static final long WINDOW_BYTES = 256 * 1024;
    /** A client that is to be closed may read nothing for so long. */
    private static final int LINGER_SECONDS = 30;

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
    private long peakSize;
    private long peakCapacity;
    private long peakSinceMillis;
    private int lingeredSeconds;
    private boolean aheadOfReply;
    private boolean skipping;
    private boolean flushScheduled;

    ClientOutput(Client client, Outbox outbox) {
        this.client = client;
        this.outbox = outbox;
        queue = new ByteQueue(outbox.pool(), this::mayGrowBy);
        peakSinceMillis = outbox.clock().monotonicMillis();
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
        sendUpTo(end(), Long.MAX_VALUE / 2);
        discard();
    }

    void discard() {
        link = null;
        held.clear();
        if (exposed != null) {
            exposed.discard();
        }
        // A command whose client is closed under it goes on to its end, and its reply goes nowhere.
        queue.drop();
        if (lateMessages != null) {
            lateMessages.drop();
        }
    }

    long size() {
        return queue.size() + (lateMessages == null ? 0 : lateMessages.size());
    }

    long capacity() {
        return queue.capacity() + (lateMessages == null ? 0 : lateMessages.capacity());
    }

    /** The most output that was queued at once lately. */
    long peakSize() {
        return Math.max(peakSize, size());
    }

    /** The buffers that this took, or the one that the next reply will get. */
    long peakCapacity() {
        return Math.max(ChunkPool.CHUNK_BYTES, Math.max(peakCapacity, capacity()));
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
        aheadOfReply = replyStart == queue.size();
        return messageWriter(aheadOfReply);
    }

    RespWriter beginMessageAfterReply() {
        return messageWriter(false);
    }

    private RespWriter messageWriter(boolean mayGoFirst) {
        if (link == null) {
            return outbox.nowhere(isResp3());
        }
        scheduleFlush();
        if (replyStart < 0 || mayGoFirst) {
            return writer;
        }
        if (lateMessages == null) {
            lateMessages = new ByteQueue(outbox.pool(), this::mayGrowBy);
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
        checkGrowth();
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
        ByteQueue late = lateMessages;
        if (late != null) {
            lateMessages = null;
            if (late.isDropping()) {
                queue.drop();
            }
            late.drainTo(queue, late.size());
        }
        checkGrowth();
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
        if (queue.isDropping() && link != null) {
            throw new OutOfMemoryError("no memory for a reply");
        }
        peakSize = Math.max(peakSize, queue.size());
        peakCapacity = Math.max(peakCapacity, queue.capacity());
        boolean wasHeld = !held.isEmpty();
        if (link != null && (wasHeld || passedRound < round)) {
            held.add(new Held(round, end()));
        } else {
            sendUpTo(end());
        }
        enforceLimit(0);
        client.recountMemory();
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

    /** Runs every second. */
    void sweep(long nowMillis) {
        if (nowMillis - peakSinceMillis >= outbox.peakMillis()) {
            peakSinceMillis = nowMillis;
            peakSize = 0;
            peakCapacity = 0;
        }
        enforceLimit(0);
        if (client.is(ClientFlag.CLOSE_AFTER_REPLY)
                && link != null
                && link.unsentBytes() > 0
                && ++lingeredSeconds > LINGER_SECONDS) {
            client.close();
        }
    }

    void onDrained() {
        lingeredSeconds = 0;
        if (drainedBytes < passedBytes) {
            sendPassed();
        }
    }

    void enforceLimit(long moreBytes) {
        OutputLimits.Limit limit = outbox.limits().of(client.kind());
        if (link == null || (limit.hardBytes() == 0 && limit.softBytes() == 0)) {
            return;
        }
        long bytes = client.outputBytes() + moreBytes;
        long nowMillis = outbox.clock().monotonicMillis();
        if (limit.softBytes() == 0 || bytes < limit.softBytes()) {
            overSoftLimitSinceMillis = 0;
        } else if (overSoftLimitSinceMillis == 0) {
            overSoftLimitSinceMillis = nowMillis;
        }
        boolean overSoft =
                overSoftLimitSinceMillis != 0 && nowMillis - overSoftLimitSinceMillis > 1000 * limit.softSeconds();
        if (overSoft || (limit.hardBytes() > 0 && bytes >= limit.hardBytes())) {
            client.counts().overOutputLimit++;
            LOG.warn("Client {} closed for overcoming of output buffer limits.", client.describe());
            client.close();
        }
    }

    /** Sends what only waited for a confirmation or for the link. A command may be running, so it is not the one to close the client. */
    void sendPassed() {
        if (client.is(ClientFlag.CLOSE_AFTER_REPLY) || replyStart >= 0) {
            scheduleFlush();
        } else {
            sendUpTo(passedBytes);
        }
    }

    private long end() {
        return drainedBytes + queue.size();
    }

    /** One command may write to thousands of clients, so what each has taken is counted before the next one's turn. */
    private void checkGrowth() {
        if (queue.size() > UNCHECKED_BYTES) {
            enforceLimit(0);
        }
        if (queue.capacity() > ChunkPool.CHUNK_BYTES && client.memoryBytes() > client.countedBytes) {
            client.recountMemory();
        }
    }

    private boolean mayGrowBy(long bytes) {
        enforceLimit(bytes);
        return client.mayGrowBy(bytes);
    }

    private void sendUpTo(long end) {
        sendUpTo(end, WINDOW_BYTES);
    }

    private void sendUpTo(long end, long windowBytes) {
        Link open = link;
        if (open == null || queue.isDropping()) {
            return;
        }
        passedBytes = end;
        while (drainedBytes < end && open.unsentBytes() < windowBytes) {
            long bytes = Math.min(end - drainedBytes, windowBytes);
            if (exposed == null) {
                queue.drainTo(open, bytes);
            } else {
                bytes = exposed.drain(queue, drainedBytes, drainedBytes + bytes, end, open) - drainedBytes;
            }
            if (bytes == 0) {
                break;
            }
            drainedBytes += bytes;
            replyStart = replyStart < 0 ? replyStart : Math.max(0, replyStart - bytes);
            open.flush();
            outbox.countSent(bytes);
        }
        if (queue.size() == 0 && client.is(ClientFlag.CLOSE_AFTER_REPLY)) {
            client.closeWhenSent();
        }
    }
}
