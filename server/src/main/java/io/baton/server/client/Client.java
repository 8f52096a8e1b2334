package io.baton.server.client;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Whoever sends commands: a connection, the master, or the node itself when it replays a file. */
public final class Client {
    /** Roughly what the objects of an idle connection take. */
    private static final int CONNECTION_BYTES = 4096;

    private static final Address NOWHERE = new Address("", 0);

    private final long id;
    private final Clients clients;
    private final ClientProfile profile;
    private final ClientOutput output;
    private final @Nullable Link link;
    private @Nullable ClientInput input;
    private @Nullable Runnable onKill;
    private @Nullable Object[] attachments = {};
    private @Nullable ClientWait wait;
    private Runnable onInterrupted = () -> {};
    private Cancellable waitTimeout = Cancellable.NOTHING;
    private int flags;
    private int database;
    private boolean closed;
    private long chargedBytes;
    /** Its share of {@link ClientMemory}'s sum. */
    long countedBytes;

    Client(long id, Clients clients, @Nullable Link link) {
        this.id = id;
        this.clients = clients;
        this.link = link;
        profile = new ClientProfile(clients.clock().monotonicMillis());
        output = new ClientOutput(this, clients.outbox());
    }

    public long id() {
        return id;
    }

    public ClientProfile profile() {
        return profile;
    }

    /** The client's line in {@code CLIENT LIST}. */
    public String describe() {
        return profile.describe(this, clients.clock().monotonicMillis());
    }

    public Address remoteAddress() {
        return link == null ? NOWHERE : link.remoteAddress();
    }

    /** The remote address, as listings show it. */
    public String describeRemote() {
        return remoteAddress().toString();
    }

    public Address localAddress() {
        return link == null ? NOWHERE : link.localAddress();
    }

    public boolean isLocal() {
        return link == null || Clients.isLoopback(link.remoteAddress());
    }

    public boolean is(ClientFlag flag) {
        return isAny(flag.bit());
    }

    /** Whether it has any of the flags whose {@linkplain ClientFlag#bit bits} are given. */
    public boolean isAny(int bits) {
        return (flags & bits) != 0;
    }

    public void set(ClientFlag flag, boolean on) {
        flags = on ? flags | flag.bit() : flags & ~flag.bit();
    }

    public ClientKind kind() {
        if (is(ClientFlag.MASTER)) {
            return ClientKind.MASTER;
        }
        if (is(ClientFlag.REPLICA)) {
            return ClientKind.REPLICA;
        }
        return is(ClientFlag.SUBSCRIBER) ? ClientKind.PUBSUB : ClientKind.NORMAL;
    }

    public int database() {
        return database;
    }

    public void select(int number) {
        database = number;
    }

    public boolean speaksResp3() {
        return output.isResp3();
    }

    public void useResp3(boolean enabled) {
        output.useResp3(enabled);
    }

    /** Where replies go. They leave when the current batch of input is done. */
    public RespWriter reply() {
        return output.replies();
    }

    /** Ends {@code CLIENT REPLY OFF} and {@code SKIP}, for the running command too. */
    public void resumeReplies() {
        set(ClientFlag.REPLIES_OFF, false);
        output.stopSkipping();
    }

    /** Starts a message that the client did not just ask for. It never lands inside a reply. */
    public RespWriter beginMessage() {
        return output.beginMessage();
    }

    /** May disconnect a client that is over its output limit. */
    public void endMessage() {
        output.endMessage();
    }

    /** Brackets a command's reply; see {@link #beginMessage}. */
    public void beginReply() {
        output.beginReply();
    }

    public void endReply() {
        output.endReply();
    }

    /** Like {@link #beginMessage}, but the message follows the reply of the client's running command in any case. */
    public RespWriter beginMessageAfterReply() {
        return output.beginMessageAfterReply();
    }

    /** For a command whose reply has no bound of its own: disconnects the client if it is over its limit. */
    public boolean enforceOutputLimit() {
        output.enforceLimit(0);
        return closed;
    }

    public long outputBytes() {
        return output.size() + (link == null ? 0 : link.unsentBytes()) + profile.otherOutputBytes.getAsLong();
    }

    public long inputBytes() {
        return input == null ? 0 : input.bufferedBytes();
    }

    /** All that the client holds. */
    public long memoryBytes() {
        return CONNECTION_BYTES
                + output.capacity()
                + outputBytes()
                - output.size()
                + inputCapacity()
                + profile.queuedBytes
                + profile.nameBytes()
                + chargedBytes;
    }

    /**
     * Call it before taking memory for the client. It may disconnect larger clients, or this one, in which case it
     * returns false.
     */
    public boolean mayGrowBy(long bytes) {
        return clients.memory().admits(this, bytes);
    }

    /** Like {@link #mayGrowBy}, and if so, counts the memory as the client's until its {@link #refund}. */
    public boolean charge(long bytes) {
        boolean allowed = mayGrowBy(bytes);
        chargedBytes += allowed ? bytes : 0;
        return allowed;
    }

    public void refund(long bytes) {
        chargedBytes -= bytes;
    }

    /** Stops running the client's requests until {@link #unblock}, or until the timeout if that is not zero. */
    public void block(ClientWait reason, long timeoutMillis) {
        wait = reason;
        set(ClientFlag.BLOCKED, true);
        if (timeoutMillis > 0) {
            waitTimeout = clients.clock().schedule(Math.min(timeoutMillis, Long.MAX_VALUE / 2_000_000), this::timeOut);
        }
    }

    /** The task runs if the present wait is ended with an error. */
    public void whenInterrupted(Runnable task) {
        onInterrupted = task;
    }

    void interrupt() {
        onInterrupted.run();
        unblock();
    }

    public @Nullable ClientWait waitingFor() {
        return wait;
    }

    public boolean hasDeadline() {
        return waitTimeout != Cancellable.NOTHING;
    }

    public void timeOut() {
        if (wait != null) {
            // Even an empty answer tells something of the data.
            beginReply();
            wait.timeOut(reply());
            endReply();
            unblock();
        }
    }

    /** Ends the wait. The caller writes the reply; further requests run later, not within this call. */
    public void unblock() {
        ClientWait ended = wait;
        if (ended == null) {
            return;
        }
        wait = null;
        set(ClientFlag.BLOCKED, false);
        waitTimeout.cancel();
        waitTimeout = Cancellable.NOTHING;
        onInterrupted = () -> {};
        output.stopSkipping();
        ended.end();
        if (input != null && !closed) {
            clients.resumeLater(input);
        }
    }

    /** Has the request run again, before any other of this client's, when the client is next unblocked. */
    public void retryLater(Request request) {
        set(ClientFlag.SKIP_NEXT_REPLY, output.stopSkipping());
        requireNonNull(input).retryFirst(request);
    }

    /** A link whose client has stopped serving it, and the input that it had not consumed. */
    public record Handover(Link link, Bytes unreadInput) {}

    /**
     * Gives the link to a new listener, with earlier replies written to it. The client stays listed until the new owner
     * calls {@link #close}; if anybody else closes it, {@code killed} runs.
     */
    public Handover handOver(Runnable killed) {
        var handover = new Handover(requireNonNull(link), requireNonNull(input).stop());
        output.detach();
        input = null;
        onKill = killed;
        return handover;
    }

    /** Reads no further requests, and closes once the replies so far are sent. */
    public void closeAfterReply() {
        if (input == null) {
            kill();
        } else {
            set(ClientFlag.CLOSE_AFTER_REPLY, true);
            output.scheduleFlush();
        }
    }

    /** Closes, and tells the link's owner if it has another. */
    public void kill() {
        Runnable killed = closed ? null : onKill;
        close();
        if (killed != null) {
            killed.run();
        }
    }

    /** Closes at once; unsent replies are lost. A link that has another owner is left to that owner. */
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        unblock();
        output.discard();
        if (link != null && onKill == null) {
            link.close();
        }
        clients.forget(this);
    }

    public boolean isClosed() {
        return closed;
    }

    void serve(Link connection, ClientInput reader) {
        input = reader;
        output.attach(connection);
        connection.listen(input);
    }

    void ownedElsewhere(Runnable killed) {
        onKill = killed;
    }

    /** The link is left to send what it has, and to close by itself. */
    void closeWhenSent() {
        requireNonNull(link).closeWhenSent();
        onKill = () -> {};
        close();
    }

    /** Brings the sum of all clients' memory up to date, and applies its limits. */
    void recountMemory() {
        clients.memory().admits(this, 0);
    }

    /** For a closed client, none of whose commands is under way. */
    void freeInput() {
        if (input != null) {
            input.free();
        }
    }

    void shrinkInput() {
        if (input != null) {
            input.shrink();
        }
    }

    ClientOutput output() {
        return output;
    }

    int descriptor() {
        return link == null ? -1 : link.descriptor();
    }

    long argumentBytes() {
        return input == null ? 0 : input.argumentBytes();
    }

    /** The input that is buffered, with the request that is running. */
    long queryBytes() {
        return input == null ? 0 : input.bufferedBytes() + input.runningRequestBytes();
    }

    /** What closing the client would free at once. A running request stays until it has ended. */
    long freeableBytes() {
        return countedBytes - (input == null ? 0 : input.runningRequestBytes());
    }

    long inputCapacity() {
        return input == null ? 0 : input.capacity();
    }

    @Nullable
    Object attachment(int index) {
        return index < attachments.length ? attachments[index] : null;
    }

    void attach(int index, @Nullable Object state) {
        if (index >= attachments.length) {
            attachments = Arrays.copyOf(attachments, index + 1);
        }
        attachments[index] = state;
    }

    Clients.Counts counts() {
        return clients.counts();
    }
}
