package io.baton.server.transfer;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.Network;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the commands of one {@code MIGRATE} to its target, and collects the replies. */
final class Migration implements Network.Conversation<Migration.Result> {
    /** The replies that came, and the error for the client if the rest did not. */
    record Result(List<Reply> replies, @Nullable String failure) {}

    private final IdleTargetLinks idleLinks;
    private final TargetLink.Terms terms;
    private final List<Request> requests;
    private final List<Reply> replies = new ArrayList<>();

    Migration(IdleTargetLinks idleLinks, TargetLink.Terms terms, List<Request> requests) {
        this.idleLinks = idleLinks;
        this.terms = terms;
        this.requests = requests;
    }

    @Override
    public void begin(Clock clock, Dialer dialer, Consumer<Result> onResult) {
        send(clock, dialer, result -> {
            // On the thread that reads them.
            requests.forEach(Request::free);
            onResult.accept(result);
        });
    }

    private void send(Clock clock, Dialer dialer, Consumer<Result> onResult) {
        TargetLink kept = idleLinks.take(terms);
        TargetLink link = kept != null ? kept : new TargetLink(terms, clock, dialer);
        link.whenLost(failure -> {
            // The target may have closed a kept link just before it was used.
            if (kept != null && replies.isEmpty() && failure.cause() == LinkFailure.Cause.DISCONNECTED) {
                send(clock, dialer, onResult);
            } else {
                onResult.accept(new Result(
                        replies,
                        "IOERR error or timeout " + (failure.wasSending() ? "writing" : "reading")
                                + " to target instance"));
            }
        });
        link.send(requests, answer -> {
            // A command that has no reply is followed by the loss of the link.
            Reply reply = answer.reply();
            if (reply != null) {
                replies.add(reply);
                if (replies.size() == requests.size()) {
                    idleLinks.keep(link, clock);
                    onResult.accept(new Result(replies, null));
                }
            }
        });
    }
}
