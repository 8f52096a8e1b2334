package io.baton.platform.vertx;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.platform.RequestListener;
import io.baton.protocol.Address;
import io.netty.channel.Channel;
import io.netty.channel.ConnectTimeoutException;
import io.netty.util.NetUtil;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** TCP, TLS and Unix sockets on an event loop: listens, dials and resolves. Used from that loop only. */
public final class Transport implements Dialer {
    private final VertxLoop loop;
    private final Supplier<String> sourceHost;
    private final ReadBuffer readBuffer = new ReadBuffer();
    private final Map<String, NetClient> clientsBySource = new HashMap<>();
    private final Map<String, List<Consumer<List<String>>>> lookups = new HashMap<>();
    private List<io.netty.channel.EventLoop> ioThreads = List.of();
    private int nextIoThread;
    private @Nullable Tls tls;
    private boolean dialsWithTls;
    private int keepAliveSeconds;

    /** Outgoing links start from the IP address that {@code sourceHost} gives, or from any if it is empty. */
    public Transport(VertxLoop loop, Supplier<String> sourceHost) {
        this.loop = loop;
        this.sourceHost = sourceHost;
    }

    /** For links that are opened from now on; see {@code tcp-keepalive}. */
    public void keepAlive(int seconds) {
        keepAliveSeconds = seconds;
    }

    /** For links that are opened from now on: those on TLS ports, and those that are dialed if {@code whenDialing}. */
    public void useTls(@Nullable Tls newTls, boolean whenDialing) {
        tls = newTls;
        dialsWithTls = whenDialing;
    }

    /** Deals the links that are accepted from now on to so many further threads; see {@link RequestListener}. */
    public void startIoThreads(int count) {
        ioThreads = count == 0 ? List.of() : loop.startIoThreads(count);
    }

    /** Binds an IP address and port. */
    public Port listen(Address address, int backlog, boolean usesTls, Consumer<Link> acceptor) throws IOException {
        var local = SocketAddress.inetSocketAddress(new InetSocketAddress(address.host(), address.port()));
        return new Port(loop, local, backlog, channel -> {
            TcpSettings.apply(channel, keepAliveSeconds);
            acceptor.accept(open(channel, SocketLink.Ends.of(channel), usesTls));
        });
    }

    /** Makes a Unix socket. Both ends of its links have the file as their host. */
    public Port listen(Path file, int backlog, Consumer<Link> acceptor) throws IOException {
        var both = new Address(file.toString(), 0);
        return new Port(
                loop,
                SocketAddress.domainSocketAddress(file.toString()),
                backlog,
                channel -> acceptor.accept(open(channel, new SocketLink.Ends(both, both), false)));
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        return new Attempt(address, timeoutMillis, listener);
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        if (NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host)) {
            return loop.schedule(0, () -> answer.accept(List.of(host)));
        }
        // One lookup per name at a time: a slow name server must not pile up workers.
        List<Consumer<List<String>>> waiting = lookups.computeIfAbsent(host, this::startLookup);
        waiting.add(answer);
        return () -> waiting.remove(answer);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A channel that fails to register is closed.
    private Link open(Channel accepted, SocketLink.Ends ends, boolean usesTls) {
        var link = new SocketLink(accepted, readBuffer, ends, ioThreads.isEmpty() ? null : loop.thread());
        if (usesTls) {
            requireNonNull(tls).accept(accepted);
        }
        (ioThreads.isEmpty() ? loop.thread() : ioThreads.get(Math.floorMod(nextIoThread++, ioThreads.size())))
                .register(accepted);
        return link;
    }

    private List<Consumer<List<String>>> startLookup(String host) {
        List<Consumer<List<String>>> waiting = new ArrayList<>();
        Consumer<List<String>> finish = addresses -> {
            lookups.remove(host);
            while (!waiting.isEmpty()) {
                waiting.remove(0).accept(addresses);
            }
        };
        loop.inContext(
                () -> loop.lookUp(() -> lookUp(host)).onComplete(finish::accept, failure -> finish.accept(List.of())));
        return waiting;
    }

    /** The host's IP addresses, spelled as links report them. Blocks, unless the host is an address already. */
    public static List<String> lookUp(String host) throws UnknownHostException {
        return Arrays.stream(InetAddress.getAllByName(host))
                .map(NetUtil::toAddressString)
                .toList();
    }

    private NetClient client() {
        return clientsBySource.computeIfAbsent(
                sourceHost.get(),
                source -> loop.vertx()
                        .createNetClient(new NetClientOptions().setLocalAddress(source.isEmpty() ? null : source)));
    }

    /** One dial: the lookup, then each of the host's addresses in turn, all under one deadline. */
    private final class Attempt implements Cancellable {
        private final String host;
        private final int port;
        private final int timeoutMillis;
        private final Listener listener;
        private final Cancellable deadline;
        private final Cancellable lookup;
        private @Nullable Link shakingHands;
        private boolean over;

        Attempt(Address address, long timeoutMillis, Listener listener) {
            this.host = address.host();
            this.port = address.port();
            this.timeoutMillis = (int) Math.min(timeoutMillis, Integer.MAX_VALUE);
            this.listener = listener;
            deadline = loop.schedule(timeoutMillis, () -> fail(Failure.TIMED_OUT, "Connection timed out"));
            lookup = resolve(address.host(), hosts -> {
                if (hosts.isEmpty()) {
                    fail(Failure.UNRESOLVED, "Name or service not known");
                } else {
                    connect(hosts);
                }
            });
        }

        @Override
        public void cancel() {
            over = true;
            deadline.cancel();
            lookup.cancel();
            if (shakingHands != null) {
                shakingHands.close();
            }
        }

        private void connect(List<String> hosts) {
            client().connect(new ConnectOptions()
                            .setHost(hosts.get(0))
                            .setPort(port)
                            .setTimeout(timeoutMillis))
                    .onComplete(this::onConnected, failure -> {
                        if (hosts.size() > 1 && !over) {
                            connect(hosts.subList(1, hosts.size()));
                        } else {
                            onFailed(failure);
                        }
                    });
        }

        private void onConnected(NetSocket socket) {
            Channel channel =
                    ((NetSocketInternal) socket).channelHandlerContext().channel();
            TcpSettings.apply(channel, keepAliveSeconds);
            var link = new SocketLink(channel, readBuffer, SocketLink.Ends.of(channel), null);
            if (!dialsWithTls || over) {
                deliver(link);
                return;
            }
            shakingHands = link;
            requireNonNull(tls).connect(channel, new Address(host, port), failure -> {
                shakingHands = null;
                if (failure == null) {
                    deliver(link);
                } else {
                    link.close();
                    fail(Failure.OTHER, "TLS handshake failed: " + failure.getMessage());
                }
            });
        }

        private void deliver(Link link) {
            if (over) {
                link.close();
                return;
            }
            cancel();
            listener.onConnected(link);
        }

        private void onFailed(Throwable failure) {
            String reason = String.valueOf(failure.getMessage());
            if (failure instanceof ConnectTimeoutException) {
                fail(Failure.TIMED_OUT, "Connection timed out");
            } else if (failure instanceof ConnectException && reason.contains("refused")) {
                fail(Failure.REFUSED, "Connection refused");
            } else {
                fail(Failure.OTHER, reason);
            }
        }

        private void fail(Failure failure, String reason) {
            if (!over) {
                cancel();
                listener.onFailed(failure, reason);
            }
        }
    }
}
