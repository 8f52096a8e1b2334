package io.baton.server.http;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Tls;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Has a starting node make its first HTTP request itself. That request loads hundreds of classes on the event loop,
 * which on a busy host would stall a serving master for long enough to be failed over.
 */
final class WarmUpRequest implements Dialer.Listener, Link.Listener {
    private static final int TIMEOUT_MILLIS = 2000;
    private static final String REQUEST = "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";

    private final Clock clock;
    private final CompletableFuture<Void> done = new CompletableFuture<>();
    private Cancellable deadline = Cancellable.NOTHING;

    private WarmUpRequest(Clock clock) {
        this.clock = clock;
    }

    /** Completes on the loop, whatever came of the request. */
    static CompletableFuture<Void> run(
            Clock clock, Network network, Collection<String> boundHosts, int port, @Nullable Tls tls) {
        var warmUp = new WarmUpRequest(clock);
        String host = boundHosts.stream()
                .findFirst()
                .filter(bound -> !bound.equals("0.0.0.0"))
                .orElse("127.0.0.1");
        network.dialer(new DialSettings("", tls)).dial(new Address(host, port), TIMEOUT_MILLIS, warmUp);
        return warmUp.done;
    }

    @Override
    public void onConnected(Link link) {
        link.listen(this);
        link.write(Bytes.of(REQUEST));
        link.flush();
        deadline = clock.schedule(TIMEOUT_MILLIS, () -> {
            link.close();
            done.complete(null);
        });
    }

    @Override
    public void onFailed(Dialer.Failure failure, String reason) {
        done.complete(null);
    }

    @Override
    public void onData(Bytes data) {
        // Only the making of the response matters.
    }

    @Override
    public void onClosed(String reason) {
        deadline.cancel();
        done.complete(null);
    }
}
