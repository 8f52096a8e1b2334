package io.baton.platform.client;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Request;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One connection to another node, from dialing to its end, with a pipeline of commands. It never reconnects.
 *
 * <p>Each command's callback runs exactly once, in the order of sending. If the link is not open, it runs at once.
 */
public final class RespClient {
    /** Hears what happens to the connection, and nothing after {@link #close} or {@link #detach}. */
    public interface Listener {
        /** Commands can be sent from now on. The login, if any, is already ahead of them. */
        void onOpen();

        /** Dialing failed or the link ended. The commands that were pending have been told first. */
        void onLost(LinkFailure failure);

        /** A reply that no command asked for, such as a message of a subscription. */
        default void onMessage(Reply message) {}

        /** So many bytes have arrived, and are about to be decoded. */
        default void onInput(int byteCount) {}
    }

    /** A link that goes on in another format, and the bytes that arrived after the last reply. */
    public record DetachedLink(Link link, Bytes unread) {}

    private final ConnectOptions options;
    private final Listener listener;
    private final ReplyDecoder decoder;
    private final IdleTimer idleTimer;
    private final ArrayDeque<Consumer<CommandResult>> pending = new ArrayDeque<>();
    private final SendQueue unsent = new SendQueue();
    private Cancellable dialing = Cancellable.NOTHING;
    private @Nullable Link link;
    private Reply.@Nullable Failure loginError;

    private RespClient(Clock clock, ConnectOptions options, Listener listener) {
        this.options = options;
        this.listener = listener;
        decoder = new ReplyDecoder(options.maxReplyBytes());
        idleTimer = new IdleTimer(
                clock, options.idleTimeoutMillis(), () -> fail(LinkFailure.Cause.REPLY_TIMED_OUT, "No answer in time"));
    }

    /** The listener is first called after this has returned. */
    public static RespClient dial(
            Dialer dialer, Clock clock, Address address, ConnectOptions options, Listener listener) {
        var client = new RespClient(clock, options, listener);
        client.dialing = dialer.dial(address, options.dialTimeoutMillis(), client.new LinkEvents());
        return client;
    }

    public boolean isOpen() {
        return link != null;
    }

    public int pendingCommands() {
        return pending.size();
    }

    /** The node's reply to the login, if it was an error. The link stays open all the same. */
    public Reply.@Nullable Failure loginError() {
        return loginError;
    }

    /** Only while the link is open. */
    public Address localAddress() {
        return requireNonNull(link).localAddress();
    }

    /** Sends a command whose words have one character for each byte. */
    public void send(List<String> command, Consumer<CommandResult> callback) {
        enqueue(requestOf(command), callback);
        transmit(Link::flush);
    }

    /** Like {@link #send}, for periodic commands: those that fall due in one turn of the loop share a packet. */
    public void sendSoon(List<String> command, Consumer<CommandResult> callback) {
        enqueue(requestOf(command), callback);
        transmit(Link::flushSoon);
    }

    /** Sends commands with binary words together, and keeps them until they are sent. The callback runs once for each. */
    public void sendAll(List<Request> commands, Consumer<CommandResult> callback) {
        commands.forEach(command -> enqueue(command, callback));
        transmit(Link::flush);
    }

    /** Gives the open link to the caller, who must listen to it at once. Call it when no command is pending. */
    public DetachedLink detach() {
        if (link == null || !pending.isEmpty()) {
            throw new IllegalStateException("only an open link with no pending command can be detached");
        }
        var detached = new DetachedLink(link, decoder.takeRemainder());
        link = null;
        idleTimer.stop();
        return detached;
    }

    /** Stops dialing, or closes the link. Pending commands end with {@link LinkFailure#NOT_OPEN}. */
    public void close() {
        end(LinkFailure.NOT_OPEN);
    }

    private static Request requestOf(List<String> command) {
        return Request.of(command.toArray(String[]::new));
    }

    private void enqueue(Request command, Consumer<CommandResult> callback) {
        if (pending.size() >= options.maxPendingCommands()) {
            fail(LinkFailure.Cause.TOO_MANY_PENDING, "Too many commands are unanswered");
        }
        if (link == null) {
            callback.accept(LinkFailure.NOT_OPEN);
        } else {
            pending.add(callback);
            unsent.add(command);
        }
    }

    private void transmit(Consumer<Link> flush) {
        Link open = link;
        if (open != null && !unsent.isEmpty()) {
            idleTimer.start(open);
            if (unsent.writeTo(open)) {
                flush.accept(open);
            }
            idleTimer.noteUnsent(open);
        }
    }

    private void fail(LinkFailure.Cause cause, String reason) {
        if (link != null) {
            var failure = new LinkFailure(cause, reason, link.unsentBytes() > 0 || !unsent.isEmpty());
            end(failure);
            listener.onLost(failure);
        }
    }

    private void end(LinkFailure failure) {
        dialing.cancel();
        idleTimer.stop();
        unsent.clear();
        if (link != null) {
            link.close();
            link = null;
        }
        while (!pending.isEmpty()) {
            pending.remove().accept(failure);
        }
    }

    private @Nullable Reply nextReply() {
        try {
            return decoder.next();
        } catch (ProtocolException malformed) {
            fail(LinkFailure.Cause.BAD_REPLY, String.valueOf(malformed.getMessage()));
            return null;
        }
    }

    private void deliver(Reply reply) {
        Consumer<CommandResult> callback = pending.poll();
        if (callback == null) {
            listener.onMessage(reply);
            return;
        }
        if (pending.isEmpty()) {
            idleTimer.stop();
        }
        callback.accept(new CommandResult.Replied(reply));
    }

    /** Keeps the callbacks of the dialer and the link out of the client's public methods. */
    private final class LinkEvents implements Dialer.Listener, Link.Listener {
        @Override
        public void onConnected(Link opened) {
            link = opened;
            opened.listen(this);
            if (!options.login().isEmpty()) {
                sendSoon(options.login(), result -> loginError = result.error());
            }
            listener.onOpen();
        }

        @Override
        public void onFailed(Dialer.Failure failure, String reason) {
            listener.onLost(LinkFailure.ofDial(failure, reason));
        }

        @Override
        public void onData(Bytes data) {
            if (link == null) {
                return;
            }
            idleTimer.onProgress(link);
            listener.onInput(data.length());
            decoder.feed(data);
            Reply reply;
            while (link != null && (reply = nextReply()) != null) {
                deliver(reply);
            }
        }

        @Override
        public void onDrained() {
            if (link != null) {
                idleTimer.onProgress(link);
                transmit(Link::flush);
            }
        }

        @Override
        public void onClosed(String reason) {
            fail(LinkFailure.Cause.DISCONNECTED, reason);
        }
    }
}
