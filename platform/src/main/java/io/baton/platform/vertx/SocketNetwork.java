package io.baton.platform.vertx;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpSite;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Port;
import io.baton.platform.Tls;
import io.baton.platform.TlsSettings;
import io.baton.protocol.Address;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The real network: TCP, TLS and Unix sockets as Netty channels on a Vert.x loop. */
final class SocketNetwork implements Network {
    private final VertxLoop loop;
    private final NameResolver names;
    private final LinkBuffers buffers = new LinkBuffers();
    private Dialer dialer;
    private List<io.netty.channel.EventLoop> ioThreads = List.of();
    private int nextIoThread;
    private @Nullable TlsContexts acceptingTls;
    /** On a second loop, for conversations. Started by the first of them. */
    private @Nullable SocketNetwork side;

    private int keepAliveSeconds;

    SocketNetwork(VertxLoop loop) {
        this.loop = loop;
        loop.resources().add(buffers::free);
        names = new NameResolver(loop);
        dialer = dialer(DialSettings.PLAIN);
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        return dialer.dial(address, timeoutMillis, listener);
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        return names.resolve(host, answer);
    }

    @Override
    public void dialWith(Supplier<DialSettings> settings) {
        dialer = newDialer(settings);
    }

    @Override
    public Dialer dialer(DialSettings settings) {
        return newDialer(() -> settings);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A failure to begin ends up in the result.
    public <T> CompletableFuture<T> converse(DialSettings settings, Conversation<T> conversation) {
        if (side == null) {
            side = new SocketNetwork(loop.startSideLoop());
        }
        SocketNetwork beside = side;
        var result = new CompletableFuture<T>();
        CompletableFuture.runAsync(
                        () -> conversation.begin(beside.loop, beside.dialer(settings), result::complete), beside.loop)
                .exceptionally(failure -> {
                    result.completeExceptionally(failure);
                    return null;
                });
        return result;
    }

    @Override
    public List<String> resolveNow(String host) throws IOException {
        return NameResolver.lookUp(host);
    }

    @Override
    public Port listen(Address address, int backlog, boolean usesTls, Consumer<Link> acceptor) throws IOException {
        var local = new InetSocketAddress(address.host(), address.port());
        return new SocketPort(loop, SocketKinds.tcpServer(), local, backlog, channel -> {
            TcpSettings.apply(channel, keepAliveSeconds);
            acceptor.accept(open(channel, SocketLink.Endpoints.of(channel), usesTls));
        });
    }

    @Override
    public Port listen(Path file, int backlog, Consumer<Link> acceptor) throws IOException {
        var both = new Address(file.toString(), 0);
        return new SocketPort(
                loop,
                SocketKinds.unixServer(),
                SocketKinds.unixAddress(file),
                backlog,
                channel -> acceptor.accept(open(channel, new SocketLink.Endpoints(both, both), false)));
    }

    @Override
    public HttpPorts serveHttp(HttpSite site) {
        return VertxHttpPorts.create(loop, site);
    }

    @Override
    public void rehearseHttp(Address address) throws IOException {
        HttpRehearsal.run(address);
    }

    @Override
    public Tls loadTls(TlsSettings settings) throws IOException, GeneralSecurityException {
        return new TlsContexts(settings);
    }

    @Override
    public void acceptWith(@Nullable Tls tls) {
        acceptingTls = (TlsContexts) tls;
    }

    @Override
    public void keepAlive(int seconds) {
        keepAliveSeconds = seconds;
    }

    @Override
    public void startIoThreads(int count) {
        ioThreads = count == 0 ? List.of() : loop.startIoThreads(count);
    }

    @Override
    public String multiplexer() {
        return loop.multiplexer();
    }

    private Dialer newDialer(Supplier<DialSettings> settings) {
        return new SocketDialer(loop, names, buffers, settings, () -> keepAliveSeconds);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A channel that fails to register is closed.
    private Link open(Channel accepted, SocketLink.Endpoints ends, boolean usesTls) {
        var link = new SocketLink(accepted, buffers, ends, ioThreads.isEmpty() ? null : loop.thread());
        if (usesTls) {
            requireNonNull(acceptingTls).accept(accepted);
        }
        (ioThreads.isEmpty() ? loop.thread() : ioThreads.get(Math.floorMod(nextIoThread++, ioThreads.size())))
                .register(accepted);
        return link;
    }
}
