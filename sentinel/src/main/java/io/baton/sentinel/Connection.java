package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Requests;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One authenticated connection to a node, from dialing to its end, with a pipeline of commands. */
final class Connection implements Dialer.Listener, Link.Listener {
    /** What a command is answered with when the connection ends first. */
    static final Reply LOST = new Reply.Failure("LOST The connection ended");

    private static final long DIAL_TIMEOUT_MILLIS = 3_000;
    private static final int MAX_REPLY_BYTES = 1 << 20;
    /** One connection to a sentinel carries the hellos and questions of every group. */
    private static final int MAX_PENDING_COMMANDS = 50_000;

    /** Hears nothing after {@link #close}. */
    interface Listener {
        void onOpen();

        void onLost(String reason, boolean wasRefused);

        /** A reply that no command asked for. */
        default void onMessage(Reply message) {}
    }

    private final Login login;
    private final String clientName;
    private final Listener listener;
    private final ReplyDecoder decoder = new ReplyDecoder(MAX_REPLY_BYTES);
    private final ArrayDeque<Consumer<Reply>> pending = new ArrayDeque<>();
    private Cancellable dialing = Cancellable.NOTHING;
    private @Nullable Link link;
    private String loginError = "";

    Connection(Login login, String clientName, Listener listener) {
        this.login = login;
        this.clientName = clientName;
        this.listener = listener;
    }

    static boolean isLost(Reply reply) {
        return LOST.equals(reply);
    }

    void dial(Dialer dialer, Address address) {
        dialing = dialer.dial(address, DIAL_TIMEOUT_MILLIS, this);
    }

    boolean isOpen() {
        return link != null;
    }

    int pendingCommands() {
        return pending.size();
    }

    /** Why the node rejected the credentials, or an empty string. */
    String loginError() {
        return loginError;
    }

    String localHost() {
        return requireNonNull(link).localAddress().host();
    }

    void send(String... words) {
        ask(ignored -> {}, words);
    }

    /** The callback runs exactly once. */
    void ask(Consumer<Reply> onReply, String... words) {
        poll(onReply, words);
        if (link != null) {
            link.flush();
        }
    }

    /** Like {@link #ask}, for periodic commands: those that fall due together go in one packet. */
    void poll(Consumer<Reply> onReply, String... words) {
        if (pending.size() >= MAX_PENDING_COMMANDS) {
            onClosed("Too many commands are unanswered");
        }
        if (link == null) {
            onReply.accept(LOST);
            return;
        }
        pending.add(onReply);
        link.write(Requests.encode(login.rename(words)));
        link.flushSoon();
    }

    void close() {
        dialing.cancel();
        if (link != null) {
            link.close();
            link = null;
        }
        while (!pending.isEmpty()) {
            pending.remove().accept(LOST);
        }
    }

    @Override
    public void onConnected(Link opened) {
        link = opened;
        opened.listen(this);
        if (!login.password().isEmpty()) {
            Consumer<Reply> noteError = reply -> loginError = reply instanceof Reply.Failure no ? no.text() : "";
            if (login.user().isEmpty()) {
                ask(noteError, "AUTH", login.password());
            } else {
                ask(noteError, "AUTH", login.user(), login.password());
            }
        }
        send("CLIENT", "SETNAME", clientName);
        listener.onOpen();
    }

    @Override
    public void onFailed(Dialer.Failure failure, String reason) {
        listener.onLost(reason, failure == Dialer.Failure.REFUSED);
    }

    @Override
    public void onData(Bytes data) {
        decoder.feed(data);
        try {
            Reply reply;
            while (link != null && (reply = decoder.next()) != null) {
                if (pending.isEmpty()) {
                    listener.onMessage(reply);
                } else {
                    pending.remove().accept(reply);
                }
            }
        } catch (ProtocolException malformed) {
            onClosed(String.valueOf(malformed.getMessage()));
        }
    }

    @Override
    public void onClosed(String reason) {
        if (link != null) {
            close();
            listener.onLost(reason, false);
        }
    }
}
