package io.baton.server.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.baton.platform.EventLoop;
import io.baton.platform.vertx.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Has a starting node make its first HTTP request itself. That request loads hundreds of classes on the event loop,
 * which on a busy host would stall a serving master for long enough to be failed over.
 */
final class WarmUp {
    private static final int TIMEOUT_MILLIS = 2000;
    private static final String REQUEST = "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";

    private WarmUp() {}

    /** Completes on the loop, whatever came of the request. */
    static CompletableFuture<Void> run(EventLoop loop, Collection<String> boundHosts, int port, @Nullable Tls tls) {
        var done = new CompletableFuture<Void>();
        loop.offload(
                () -> ask(InetAddress.getByName(boundHosts.iterator().next()), port, tls),
                response -> done.complete(null),
                failure -> done.complete(null));
        return done;
    }

    private static byte[] ask(InetAddress host, int port, @Nullable Tls tls) throws IOException {
        try (var plain = new Socket()) {
            plain.setSoTimeout(TIMEOUT_MILLIS);
            plain.connect(
                    new InetSocketAddress(host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host, port),
                    TIMEOUT_MILLIS);
            Socket socket = tls == null ? plain : tls.secure(plain);
            socket.getOutputStream().write(REQUEST.getBytes(US_ASCII));
            return socket.getInputStream().readAllBytes();
        }
    }
}
