package io.baton.it.sentinel;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.time.Duration;

/** A subscription to all of a sentinel's events. */
final class Events {
    private final RespClient subscriber;

    Events(Node sentinel) {
        subscriber = sentinel.connect().timeout(Duration.ofSeconds(40));
        subscriber.must("PSUBSCRIBE", "*");
    }

    /** Skips to the next event on this channel, and returns its payload. */
    String next(String channel) {
        Resp message = subscriber.read();
        while (!message.get(2).text().equals(channel)) {
            message = subscriber.read();
        }
        return message.get(3).text();
    }
}
