package io.baton.net.transport;

import io.baton.net.Address;
import io.baton.net.Cancellable;
import io.baton.net.Dialer;
import io.baton.net.Link;
import io.netty.channel.ConnectTimeoutException;
import io.netty.util.NetUtil;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** TCP on an event loop: listens, dials and resolves. Used from that loop only. */
public final class Transport implements Dialer {
    private final EventLoop loop;
    private final Supplier<String> sourceHost;
    private final ReadBuffer readBuffer = new ReadBuffer();
    private final Map<String, NetClient> clientsBySource = new HashMap<>();
    private final Map<String, List<Consumer<List<String>>>> lookups = new HashMap<>();

    /** Outgoing links start from the IP address that {@code sourceHost} gives, or from any if it is empty. */
    public Transport(EventLoop loop, Supplier<String> sourceHost) {
        this.loop = loop;
        this.sourceHost = sourceHost;
    }

    /** A bound port. */
    public interface Port {
        int number();

        /** Also closes the links that were accepted on it. */
        CompletableFuture<Void> close();
    }

    /** Binds the address. The future completes on the loop. */
    public CompletableFuture<Port> listen(Address address, int backlog, Consumer<Link> acceptor) {
        var bound = new CompletableFuture<Port>();
        loop.inContext(() -> loop.vertx()
                .createNetServer(
                        new NetServerOptions().setAcceptBacklog(backlog).setTcpKeepAlive(true))
                .connectHandler(socket -> acceptor.accept(new SocketLink(socket, readBuffer)))
                .listen(address.port(), address.host())
                .onComplete(server -> bound.complete(new BoundPort(server)), bound::completeExceptionally));
        return bound;
    }

    private record BoundPort(NetServer server) implements Port {
        @Override
        public int number() {
            return server.actualPort();
        }

        @Override
        public CompletableFuture<Void> close() {
            return EventLoop.toJdk(server.close());
        }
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

    private static List<String> lookUp(String host) throws UnknownHostException {
        return Arrays.stream(InetAddress.getAllByName(host))
                .map(NetUtil::toAddressString)
                .toList();
    }

    private NetClient client() {
        return clientsBySource.computeIfAbsent(
                sourceHost.get(),
                source -> loop.vertx()
                        .createNetClient(new NetClientOptions()
                                .setTcpKeepAlive(true)
                                .setLocalAddress(source.isEmpty() ? null : source)));
    }

    /** One dial: the lookup, then each of the host's addresses in turn, all under one deadline. */
    private final class Attempt implements Cancellable {
        private final int port;
        private final int timeoutMillis;
        private final Listener listener;
        private final Cancellable deadline;
        private final Cancellable lookup;
        private boolean over;

        Attempt(Address address, long timeoutMillis, Listener listener) {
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
            var link = new SocketLink(socket, readBuffer);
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
