package io.baton.platform.vertx;

import io.baton.platform.Cancellable;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens TCP links, with or without TLS, on one loop. */
final class SocketDialer implements Dialer {
    private final VertxLoop loop;
    private final NameResolver names;
    private final LinkBuffers buffers;
    private final Supplier<DialSettings> settings;
    private final IntSupplier keepAliveSeconds;

    SocketDialer(
            VertxLoop loop,
            NameResolver names,
            LinkBuffers buffers,
            Supplier<DialSettings> settings,
            IntSupplier keepAliveSeconds) {
        this.loop = loop;
        this.names = names;
        this.buffers = buffers;
        this.settings = settings;
        this.keepAliveSeconds = keepAliveSeconds;
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        return new DialAttempt(address, timeoutMillis, listener);
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        return names.resolve(host, answer);
    }

    /** One dial: the lookup, then each of the host's addresses in turn, all under one deadline. */
    private final class DialAttempt implements Cancellable {
        private final String host;
        private final int port;
        private final int timeoutMillis;
        private final Listener listener;
        private final Cancellable deadline;
        private final Cancellable lookup;
        private @Nullable Link shakingHands;
        private boolean over;

        DialAttempt(Address address, long timeoutMillis, Listener listener) {
            this.host = address.host();
            this.port = address.port();
            this.timeoutMillis = (int) Math.min(timeoutMillis, Integer.MAX_VALUE);
            this.listener = listener;
            deadline = loop.schedule(timeoutMillis, () -> fail(Failure.TIMED_OUT, "Connection timed out"));
            lookup = resolve(address.host(), this::onResolved);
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

        private void onResolved(List<String> hosts) {
            if (hosts.isEmpty()) {
                fail(Failure.UNRESOLVED, "Name or service not known");
                return;
            }
            try {
                connect(hosts);
            } catch (ChannelException | IllegalArgumentException noSocketOrBadPort) {
                onFailed(noSocketOrBadPort);
            }
        }

        private void connect(List<String> hosts) {
            var remote = new InetSocketAddress(hosts.get(0), port);
            Channel channel = SocketKinds.tcpClient();
            channel.config().setConnectTimeoutMillis(timeoutMillis);
            channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
            loop.register(channel);
            String sourceHost = settings.get().sourceHost();
            channel.connect(remote, sourceHost.isEmpty() ? null : new InetSocketAddress(sourceHost, 0))
                    .addListener(outcome -> loop.runNow(() -> {
                        if (outcome.isSuccess()) {
                            onConnected(channel);
                            return;
                        }
                        discard(channel);
                        if (hosts.size() > 1 && !over) {
                            connect(hosts.subList(1, hosts.size()));
                        } else {
                            onFailed(outcome.cause());
                        }
                    }));
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell if closing fails.
        private void discard(Channel channel) {
            channel.close();
        }

        private void onConnected(Channel channel) {
            TcpSettings.apply(channel, keepAliveSeconds.getAsInt());
            var link = new SocketLink(channel, buffers, SocketLink.Endpoints.of(channel), null);
            var tls = (TlsContexts) settings.get().tls();
            if (tls == null || over) {
                deliver(link);
                return;
            }
            shakingHands = link;
            tls.connect(channel, new Address(host, port), failure -> {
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
