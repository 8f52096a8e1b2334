package io.baton.server.transfer;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.Network;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the commands of one {@code MIGRATE} to its target, on a connection of their own, and collects the replies. */
final class Migration implements Network.Conversation<Migration.Result>, RespClient.Listener {
    private static final int MAX_REPLY_BYTES = 64 * 1024;

    /** The replies that came, and the error for the client if the rest did not. */
    record Result(List<Reply> replies, @Nullable String failure) {}

    private final Address target;
    private final ConnectOptions options;
    private final List<Request> requests;
    private final List<Reply> replies = new ArrayList<>();
    private @Nullable RespClient client;
    private @Nullable Consumer<Result> onResult;

    Migration(Address target, int timeoutMillis, List<Request> requests) {
        this.target = target;
        this.requests = requests;
        options = ConnectOptions.of(timeoutMillis, MAX_REPLY_BYTES)
                .withMaxPendingCommands(requests.size())
                .withIdleTimeoutMillis(timeoutMillis);
    }

    @Override
    public void begin(Clock clock, Dialer dialer, Consumer<Result> listener) {
        onResult = listener;
        client = RespClient.dial(dialer, clock, target, options, this);
    }

    @Override
    public void onOpen() {
        requireNonNull(client).sendAll(requests, this::onAnswer);
    }

    @Override
    public void onLost(LinkFailure failure) {
        end("IOERR error or timeout " + (failure.wasSending() ? "writing" : "reading") + " to target instance");
    }

    /** A command that has no reply is followed by {@link #onLost}. */
    private void onAnswer(CommandResult answer) {
        Reply reply = answer.reply();
        if (reply != null) {
            replies.add(reply);
            if (replies.size() == requests.size()) {
                requireNonNull(client).close();
                end(null);
            }
        }
    }

    private void end(@Nullable String failure) {
        requireNonNull(onResult).accept(new Result(replies, failure));
    }
}
