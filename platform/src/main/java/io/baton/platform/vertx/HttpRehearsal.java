package io.baton.platform.vertx;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.baton.protocol.Address;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.CompletionException;
import org.slf4j.LoggerFactory;

/** Runs an HTTP server for one request, on a Vert.x of its own. See {@link io.baton.platform.Network#rehearseHttp}. */
final class HttpRehearsal {
    private static final int TIMEOUT_MILLIS = 2000;
    private static final String REQUEST = "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";

    private HttpRehearsal() {}

    static void run(Address address) throws IOException {
        var local = new InetSocketAddress(address.host(), address.port());
        Vertx vertx = VertxLoop.newVertx(1);
        try {
            var bound = vertx.createHttpServer(new HttpServerOptions().setHttp2ClearTextEnabled(false))
                    .requestHandler(request -> request.response()
                            .setStatusCode(503)
                            .putHeader("Connection", "close")
                            .end())
                    .listen(SocketAddress.inetSocketAddress(local));
            VertxLoop.toJdk(bound).join();
            ask(local);
        } catch (CompletionException failure) {
            throw SocketPort.bindFailure(failure.getCause() == null ? failure : failure.getCause());
        } finally {
            VertxLoop.toJdk(vertx.close()).join();
        }
    }

    private static void ask(InetSocketAddress local) {
        InetAddress host =
                local.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : local.getAddress();
        try (var socket = new Socket()) {
            socket.connect(new InetSocketAddress(host, local.getPort()), TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write(REQUEST.getBytes(US_ASCII));
            socket.getInputStream().readAllBytes();
        } catch (IOException failure) {
            // The port is free, which is what matters. The first real request will only take longer.
            LoggerFactory.getLogger(HttpRehearsal.class).debug("The trial request failed: {}", failure.toString());
        }
    }
}
