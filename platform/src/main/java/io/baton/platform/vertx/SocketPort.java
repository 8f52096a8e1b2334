package io.baton.platform.vertx;

import io.baton.platform.AddressInUseException;
import io.baton.platform.Port;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.MaxMessagesRecvByteBufAllocator;
import io.netty.channel.ServerChannelRecvByteBufAllocator;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A listening socket. Vert.x's own server binds later and closes its connections with itself; {@code CONFIG SET} needs
 * the answer at once, and the connections kept.
 */
final class SocketPort implements Port {
    private static final Logger LOG = LoggerFactory.getLogger(SocketPort.class);
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 1000;
    private static final int ACCEPTS_PER_TURN = 64;
    /** Of up to 64 KB each. With Netty's 16, one bulk loader would keep the other clients waiting. */
    private static final int READS_PER_TURN = 2;

    private final Channel channel;

    /** On the loop, Netty registers and binds before it returns. The acceptor registers its channels. */
    SocketPort(VertxLoop loop, Channel channel, SocketAddress address, int backlog, Consumer<Channel> acceptor)
            throws IOException {
        this.channel = channel;
        channel.config().setOption(ChannelOption.SO_BACKLOG, backlog);
        channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
        // Left alone, Netty accepts one connection per turn, and a crowd that reconnects waits behind busy clients.
        channel.config()
                .setRecvByteBufAllocator(new ServerChannelRecvByteBufAllocator()
                        .respectMaybeMoreData(false)
                        .maxMessagesPerRead(ACCEPTS_PER_TURN));
        channel.pipeline().addLast(new Acceptor(loop, acceptor));
        loop.register(channel);
        ChannelFuture bound = channel.bind(address);
        if (!bound.isSuccess()) {
            close();
            throw bindFailure(bound.cause());
        }
    }

    /** The JDK tells why a bind failed only in words. */
    static IOException bindFailure(Throwable cause) {
        String reason = String.valueOf(cause.getMessage());
        return reason.contains("already in use")
                ? new AddressInUseException(reason, cause)
                : new IOException(reason, cause);
    }

    @Override
    public int number() {
        return ((InetSocketAddress) channel.localAddress()).getPort();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell if closing fails.
    public void close() {
        channel.close();
    }

    private static final class Acceptor extends ChannelInboundHandlerAdapter {
        private final VertxLoop loop;
        private final Consumer<Channel> next;

        Acceptor(VertxLoop loop, Consumer<Channel> next) {
            this.loop = loop;
            this.next = next;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            Channel accepted = (Channel) message;

            accepted.config()
                    .<MaxMessagesRecvByteBufAllocator>getRecvByteBufAllocator()
                    .maxMessagesPerRead(READS_PER_TURN);
            next.accept(accepted);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
            LOG.warn("Accepting client connection: {}", failure.getMessage());
            // Out of file descriptors, the loop would otherwise spin on the connection that it cannot take.
            context.channel().config().setAutoRead(false);
            loop.schedule(
                    PAUSE_AFTER_FAILURE_MILLIS, () -> context.channel().config().setAutoRead(true));
        }
    }
}
