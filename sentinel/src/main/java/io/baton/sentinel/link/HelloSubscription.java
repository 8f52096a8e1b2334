package io.baton.sentinel.link;

import static java.util.Objects.requireNonNull;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Listens to the hellos that sentinels publish on one server. */
public final class HelloSubscription implements RespClient.Listener {

    private static final long RETRY_MILLIS = 100;

    private final NodeLink link;
    private final ReviewTimer timer;
    private final Periods periods;
    private final Consumer<String> onHello;
    private @Nullable NodeConnection connection;
    private long dialedAt;
    private long heardAt;
    private long retryMillis = RETRY_MILLIS;
    private NodeError error = NodeError.NONE;

    HelloSubscription(NodeLink link, ReviewTimer timer, Periods periods, Consumer<String> onHello) {
        this.link = link;
        this.timer = timer;
        this.periods = periods;
        this.onHello = onHello;
    }

    public void maintain() {
        // Our own hellos come back here, so a long silence means a dead connection.
        if (connection != null
                && timer.reachedOrSchedule(heardAt + 3 * periods.of(Period.PUBLISH_PERIOD))
                && timer.reachedOrSchedule(dialedAt + periods.of(Period.MIN_LINK_RECONNECT_PERIOD))) {
            close();
        }
        if (connection == null && link.isConnected() && timer.reachedOrSchedule(dialedAt + retryMillis)) {
            dialedAt = timer.now();
            connection = link.openAnother("pubsub", this);
        }
    }

    public void close() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
    }

    /** Why the server does not let us subscribe, if it does not. */
    public NodeError error() {
        return error;
    }

    @Override
    public void onOpen() {
        requireNonNull(connection).ask(this::onSubscribed, "SUBSCRIBE", Hello.CHANNEL);
    }

    @Override
    public void onLost(LinkFailure failure) {
        connection = null;
        retryMillis = Math.min(2 * retryMillis, periods.of(Period.PING_PERIOD));
        timer.reviewNow();
    }

    @Override
    public void onMessage(Reply message) {
        heardAt = timer.now();
        retryMillis = RETRY_MILLIS;
        if (message instanceof Reply.Array array
                && array.elements().size() == 3
                && array.elements().get(2) instanceof Reply.Bulk hello) {
            onHello.accept(hello.text());
        }
    }

    private void onSubscribed(CommandResult result) {
        if (!(result instanceof LinkFailure)) {
            error = NodeError.ofReply(result);
        }
    }
}
