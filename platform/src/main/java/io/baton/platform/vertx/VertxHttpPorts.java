package io.baton.platform.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.platform.Cancellable;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.platform.HttpSite;
import io.baton.platform.Tls;
import io.baton.protocol.Address;
import io.netty.channel.Channel;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** HTTP ports on Vert.x's server. */
final class VertxHttpPorts implements HttpPorts {
    private static final Logger LOG = LoggerFactory.getLogger(VertxHttpPorts.class);
    private static final int MAX_CONNECTIONS = 128;
    private static final int MAX_BODY_BYTES = 4096;
    private static final long PATIENCE_MILLIS = 30_000;

    private final VertxLoop loop;
    private final HttpSite site;
    private final List<HttpServer> servers = new ArrayList<>();
    // Each connection's deadline, the earliest first.
    private final Map<Channel, Cancellable> deadlines = new LinkedHashMap<>();

    /** Returns the interface, so that verifying the caller loads no HTTP class on a node whose HTTP port is off. */
    static HttpPorts create(VertxLoop loop, HttpSite site) {
        return new VertxHttpPorts(loop, site);
    }

    private VertxHttpPorts(VertxLoop loop, HttpSite site) {
        this.loop = loop;
        this.site = site;
    }

    @Override
    public CompletableFuture<Void> open(Address address) {
        var opened = new CompletableFuture<Void>();
        HttpServer server = loop.vertx()
                .createHttpServer(new HttpServerOptions().setHttp2ClearTextEnabled(false))
                .connectionHandler(this::accept)
                .requestHandler(this::read)
                .exceptionHandler(VertxHttpPorts::note);
        servers.add(server);
        var local = SocketAddress.inetSocketAddress(new InetSocketAddress(address.host(), address.port()));
        loop.inContext(() -> server.listen(local)
                .onComplete(
                        bound -> opened.complete(null),
                        failure -> opened.completeExceptionally(SocketPort.bindFailure(failure))));
        return opened;
    }

    @Override
    public CompletableFuture<Void> closeAll() {
        List<Future<Void>> closing = servers.stream().map(HttpServer::close).toList();
        servers.clear();
        return VertxLoop.toJdk(Future.join(closing)).handleAsync((closed, failure) -> null, loop);
    }

    private void accept(HttpConnection connection) {
        Channel channel = VertxInternals.channelOf(connection);
        connection.exceptionHandler(VertxHttpPorts::note);
        if (!site.isServedAt(SocketLink.toAddress(channel.localAddress()))) {
            drop(channel);
            return;
        }
        // Refusing the newcomer would let idle connections shut out the health checks.
        if (deadlines.size() == MAX_CONNECTIONS) {
            drop(deadlines.keySet().iterator().next());
        }
        // The node's own TLS, not Vert.x's, so that every option and each renewal holds here too.
        Tls tls = site.tls();
        if (tls != null) {
            ((TlsContexts) tls).accept(channel);
        }
        startDeadline(channel);
        connection.closeHandler(closed -> cancelDeadline(channel));
    }

    private void read(HttpServerRequest request) {
        Channel channel = VertxInternals.channelOf(request.connection());
        // A peer that asks without reading would make the responses pile up.
        if (!channel.isWritable()) {
            drop(channel);
            return;
        }
        Buffer body = Buffer.buffer();
        request.exceptionHandler(VertxHttpPorts::note);
        request.handler(piece -> {
            if (body.length() + piece.length() <= MAX_BODY_BYTES) {
                body.appendBuffer(piece);
            } else {
                refuse(request, 413, "A request's body may have " + MAX_BODY_BYTES + " bytes.");
            }
        });
        request.endHandler(end -> {
            if (!request.response().ended()) {
                serve(request, body, channel);
            }
        });
    }

    private void serve(HttpServerRequest request, Buffer body, Channel channel) {
        Map<String, String> parameters = new LinkedHashMap<>();
        try {
            request.params().forEach(parameter -> parameters.put(parameter.getKey(), parameter.getValue()));
        } catch (IllegalArgumentException malformed) {
            refuse(request, 400, "The query is not properly percent-encoded.");
            return;
        }
        Map<String, String> headers = new LinkedHashMap<>();
        request.headers()
                .forEach(header -> headers.merge(
                        header.getKey().toLowerCase(Locale.ROOT),
                        header.getValue(),
                        (first, next) -> first + ", " + next));
        site.serve(
                new HttpRequest(
                        request.method().name(),
                        String.valueOf(request.path()),
                        parameters,
                        headers,
                        body.toString(UTF_8),
                        SocketLink.toAddress(channel.remoteAddress())),
                response -> send(request, response, channel));
    }

    private void send(HttpServerRequest request, HttpResponse response, Channel channel) {
        if (cancelDeadline(channel)) {
            startDeadline(channel);
            request.response().headers().addAll(response.headers());
            request.response()
                    .setStatusCode(response.status())
                    .end(Buffer.buffer(response.body().toArray()));
        }
    }

    private void refuse(HttpServerRequest request, int status, String reason) {
        if (!request.response().ended()) {
            request.response()
                    .setStatusCode(status)
                    .putHeader("Content-Type", "text/plain")
                    .putHeader("Connection", "close")
                    .end(reason + "\n")
                    .onComplete(sent -> drop(VertxInternals.channelOf(request.connection())));
        }
    }

    /** Only a response renews it, so a request that trickles in gains no time. */
    private void startDeadline(Channel channel) {
        deadlines.put(channel, loop.schedule(PATIENCE_MILLIS, () -> drop(channel)));
    }

    /** Returns whether the connection was still open. */
    private boolean cancelDeadline(Channel channel) {
        Cancellable deadline = deadlines.remove(channel);
        if (deadline != null) {
            deadline.cancel();
        }
        return deadline != null;
    }

    /** From the pipeline's head, because Vert.x's handler would first wait for the peer to read what is unsent. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell if closing fails.
    private void drop(Channel channel) {
        cancelDeadline(channel);
        if (channel.isOpen()) {
            channel.pipeline().firstContext().close();
        }
    }

    private static void note(Throwable failure) {
        LOG.debug("An HTTP connection failed: {}", failure.getMessage());
    }
}
