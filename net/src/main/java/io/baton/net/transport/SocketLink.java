package io.baton.net.transport;

import io.baton.net.Address;
import io.baton.net.Link;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A link on a socket. It sits in the socket's Netty pipeline, which saves a copy and a buffer per message. */
final class SocketLink extends ChannelInboundHandlerAdapter implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(SocketLink.class);
    private static final int MIN_BUFFER_BYTES = 256;
    private static final int MAX_BUFFER_BYTES = 64 * 1024;
    private static final long LINGER_SECONDS = 30;

    /** With these marks Netty reports a change of writability exactly when nothing is left to send. */
    private static final WriteBufferWaterMark ANY_UNSENT_BYTE = new WriteBufferWaterMark(1, 1);

    private final Channel channel;
    private final ChannelHandlerContext pipeline;
    private final ReadBuffer readBuffer;
    private final Address localAddress;
    private final Address remoteAddress;
    private @Nullable Listener listener;
    private @Nullable ByteBuf filling;
    private boolean awaitingDrain;
    private boolean closed;
    private String closeReason = "Connection closed by peer";

    SocketLink(Channel channel, ReadBuffer readBuffer) {
        this(channel, readBuffer, toAddress(channel.localAddress()), toAddress(channel.remoteAddress()));
    }

    SocketLink(Channel channel, ReadBuffer readBuffer, Address localAddress, Address remoteAddress) {
        this.channel = channel;
        this.readBuffer = readBuffer;
        this.localAddress = localAddress;
        this.remoteAddress = remoteAddress;
        channel.config().setWriteBufferWaterMark(ANY_UNSENT_BYTE);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        // Ahead of the handler of Vert.x that a dialed socket has. TLS goes ahead of both.
        channel.pipeline().addFirst("link", this);
        this.pipeline = channel.pipeline().context("link");
    }

    @Override
    public void listen(Listener newListener) {
        listener = closed ? null : newListener;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        int done = 0;
        while (done < length && !closed) {
            ByteBuf buffer = bufferFor(length - done);
            int count = Math.min(length - done, buffer.writableBytes());
            buffer.writeBytes(source, offset + done, count);
            done += count;
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        int done = 0;
        while (done < length && !closed) {
            ByteBuf buffer = bufferFor(length - done);
            int count = Math.min(length - done, buffer.writableBytes());
            buffer.writeBytes(source.slice(offset + done, count));
            done += count;
        }
    }

    @Override
    public void flush() {
        if (closed) {
            return;
        }
        handOver();
        awaitingDrain = false;
        pipeline.flush();
        awaitingDrain = unsentBytes() > 0;
    }

    @Override
    public long unsentBytes() {
        ChannelOutboundBuffer queued = channel.unsafe().outboundBuffer();
        return (queued == null ? 0 : queued.totalPendingWriteBytes()) + (filling == null ? 0 : filling.readableBytes());
    }

    @Override
    public void pauseReading() {
        channel.config().setAutoRead(false);
    }

    @Override
    public void resumeReading() {
        channel.config().setAutoRead(true);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell if closing fails.
    public void close() {
        markClosed();
        pipeline.close();
    }

    @Override
    public void closeWhenSent() {
        if (closed) {
            return;
        }
        handOver();
        markClosed();
        // A peer that never reads must not hold the socket and its queue for good.
        ScheduledFuture<?> linger = channel.eventLoop().schedule(this::close, LINGER_SECONDS, TimeUnit.SECONDS);
        pipeline.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener((ChannelFutureListener) sent -> {
            linger.cancel(false);
            close();
        });
    }

    @Override
    public Address localAddress() {
        return localAddress;
    }

    @Override
    public Address remoteAddress() {
        return remoteAddress;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf data = (ByteBuf) message;
        try {
            while (data.isReadable() && listener != null) {
                listener.onData(readBuffer.fillFrom(data));
            }
        } finally {
            data.release();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        // Vert.x saw none of the reads, so it has nothing to complete.
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The close comes back as channelInactive.
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (!(event instanceof ChannelInputShutdownEvent)) {
            context.fireUserEventTriggered(event);
        } else if (listener != null && !listener.onEndOfInput()) {
            context.close();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (awaitingDrain && channel.isWritable()) {
            awaitingDrain = false;
            // Netty is in the middle of its flush here and would ignore another.
            channel.eventLoop().execute(() -> {
                if (listener != null) {
                    listener.onDrained();
                }
            });
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The close comes back as channelInactive.
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        if (failure instanceof DecoderException) {
            // Netty's message for what is not TLS at all would spell out the bytes, perhaps a password.
            closeReason =
                    "TLS failed: " + String.valueOf(failure.getMessage()).replaceFirst("(?s)record: .*", "record");
            LOG.warn("Closing the connection with {}: {}", remoteAddress, closeReason);
            context.close();
            return;
        }
        if (!(failure instanceof IOException)) {
            LOG.error("Closing the connection with {} after an unexpected failure", remoteAddress, failure);
        }
        closeReason = String.valueOf(failure.getMessage());
        context.close();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        Listener last = listener;
        markClosed();
        context.fireChannelInactive();
        if (last != null) {
            last.onClosed(closeReason);
        }
    }

    private ByteBuf bufferFor(int length) {
        if (filling != null && filling.isWritable()) {
            return filling;
        }
        int grown = filling == null ? MIN_BUFFER_BYTES : 2 * filling.capacity();
        handOver();
        int capacity = Math.min(MAX_BUFFER_BYTES, Math.max(grown, length));
        filling = channel.alloc().directBuffer(capacity, capacity);
        return filling;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A void promise reports failure to exceptionCaught.
    private void handOver() {
        ByteBuf full = filling;
        filling = null;
        if (full != null) {
            pipeline.write(full, pipeline.voidPromise());
        }
    }

    private void markClosed() {
        closed = true;
        listener = null;
        if (filling != null) {
            filling.release();
            filling = null;
        }
    }

    private static Address toAddress(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress inet
                ? new Address(NetUtil.toAddressString(inet.getAddress()), inet.getPort())
                : new Address("?", 0);
    }
}
