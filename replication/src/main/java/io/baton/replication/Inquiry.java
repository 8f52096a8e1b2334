package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Requests;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One command to another node, on a link of its own, with a deadline. */
public final class Inquiry implements Dialer.Listener, Link.Listener, Cancellable {
    private static final long TIMEOUT_MILLIS = 1000;
    private static final int MAX_REPLY_BYTES = 256 * 1024;

    /** How the error begins when it is the link's and not the node's. */
    public static final String NO_LINK = "no link: ";

    /** The answer when nothing listens at the address. */
    public static final Reply REFUSED = new Reply.Failure(NO_LINK + "Connection refused");

    private final List<List<String>> commands = new ArrayList<>();
    private final Consumer<Reply> answer;
    private final ReplyDecoder replies = new ReplyDecoder(MAX_REPLY_BYTES);
    private final Cancellable deadline;
    private Cancellable connection;
    private int repliesSeen;

    /** A failure of the link is answered like an error from the node. */
    public Inquiry(ReplicationEnvironment environment, Address node, List<String> command, Consumer<Reply> answer) {
        List<String> credentials = environment.settings().credentials();
        if (!credentials.isEmpty()) {
            commands.add(Stream.concat(Stream.of("AUTH"), credentials.stream()).toList());
        }
        commands.add(command);
        this.answer = answer;
        this.deadline = environment.clock().schedule(TIMEOUT_MILLIS, () -> onClosed("No answer in time"));
        this.connection = environment.dialer().dial(node, TIMEOUT_MILLIS, this);
    }

    @Override
    public void onConnected(Link link) {
        connection = link::close;
        link.listen(this);
        commands.forEach(command -> link.write(Requests.encode(command)));
        link.flush();
    }

    @Override
    public void onFailed(Dialer.Failure failure, String reason) {
        finish(failure == Dialer.Failure.REFUSED ? REFUSED : new Reply.Failure(NO_LINK + reason));
    }

    @Override
    public void onData(Bytes data) {
        replies.feed(data);
        try {
            for (Reply reply = replies.next(); reply != null; reply = replies.next()) {
                if (++repliesSeen == commands.size()) {
                    finish(reply);
                    return;
                }
            }
        } catch (ProtocolException malformed) {
            onClosed(String.valueOf(malformed.getMessage()));
        }
    }

    @Override
    public void onClosed(String reason) {
        finish(new Reply.Failure(NO_LINK + reason));
    }

    @Override
    public void cancel() {
        deadline.cancel();
        connection.cancel();
    }

    private void finish(Reply reply) {
        cancel();
        answer.accept(reply);
    }
}
