package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.resp.Reply;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Listens to the hellos that sentinels publish on one server. */
final class HelloSubscription implements Connection.Listener {
    private static final long RETRY_MILLIS = 100;

    private final Probe probe;
    private final Alarm alarm;
    private final Periods periods;
    private final Consumer<String> onHello;
    private @Nullable Connection connection;
    private long dialedAt;
    private long heardAt;
    private long retryMillis = RETRY_MILLIS;
    private String error = "";

    HelloSubscription(Probe probe, Alarm alarm, Periods periods, Consumer<String> onHello) {
        this.probe = probe;
        this.alarm = alarm;
        this.periods = periods;
        this.onHello = onHello;
    }

    void maintain() {
        // Our own hellos come back here, so a long silence means a dead connection.
        if (connection != null
                && alarm.reached(heardAt + 3 * periods.of(Period.PUBLISH_PERIOD))
                && alarm.reached(dialedAt + periods.of(Period.MIN_LINK_RECONNECT_PERIOD))) {
            close();
        }
        if (connection == null && probe.isConnected() && alarm.reached(dialedAt + retryMillis)) {
            dialedAt = alarm.now();
            connection = probe.openAnother("pubsub", this);
        }
    }

    void close() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
    }

    /** Why the server does not let us subscribe, or an empty string. */
    String error() {
        return error;
    }

    @Override
    public void onOpen() {
        requireNonNull(connection).ask(this::onSubscribed, "SUBSCRIBE", Sentinel.HELLO_CHANNEL);
    }

    @Override
    public void onLost(String reason, boolean wasRefused) {
        connection = null;
        retryMillis = Math.min(2 * retryMillis, periods.of(Period.PING_PERIOD));
        alarm.ring();
    }

    @Override
    public void onMessage(Reply message) {
        heardAt = alarm.now();
        retryMillis = RETRY_MILLIS;
        if (message instanceof Reply.Array array
                && array.elements().size() == 3
                && array.elements().get(2) instanceof Reply.Bulk hello) {
            onHello.accept(hello.text());
        }
    }

    private void onSubscribed(Reply reply) {
        if (!Connection.isLost(reply)) {
            error = reply instanceof Reply.Failure no ? no.text() : "";
        }
    }
}
