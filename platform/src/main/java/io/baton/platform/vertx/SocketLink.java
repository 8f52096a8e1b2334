package io.baton.platform.vertx;

import io.baton.platform.Link;
import io.baton.platform.RequestListener;
import io.baton.protocol.Address;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.unix.UnixChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A link on a socket. It sits in the socket's Netty pipeline, which saves a copy and a buffer per message. It always
 * runs on the node's loop; if the socket is on an I/O thread, the pipeline carries events and writes between the two.
 */
final class SocketLink extends ChannelInboundHandlerAdapter implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(SocketLink.class);
    private static final int MIN_BUFFER_BYTES = 256;
    private static final int LARGE_BYTES = 64 * 1024;
    private static final long LINGER_SECONDS = 30;

    /** With these marks Netty reports a change of writability exactly when nothing is left to send. */
    private static final WriteBufferWaterMark ANY_UNSENT_BYTE = new WriteBufferWaterMark(1, 1);

    record Endpoints(Address local, Address remote) {
        static Endpoints of(Channel channel) {
            return new Endpoints(toAddress(channel.localAddress()), toAddress(channel.remoteAddress()));
        }
    }

    private final Channel channel;
    private final ChannelHandlerContext pipeline;
    private final LinkBuffers buffers;
    private final Endpoints ends;
    /** The node's loop, while the socket is not on it. */
    private @Nullable EventLoop home;
    /** What is to be done to the socket, while it is between two threads. */
    private @Nullable List<Runnable> afterMove;

    private long bytesAfterMove;
    private @Nullable Listener listener;
    private @Nullable ByteBuf filling;
    private boolean awaitingDrain;
    private boolean flushScheduled;
    private boolean paused;
    private boolean closed;
    private String closeReason = "Connection closed by peer";

    /** Takes the node's loop if the socket is going to be on another. */
    @SuppressWarnings("deprecation") // Netty has no successor to a handler with an executor of its own.
    SocketLink(Channel channel, LinkBuffers buffers, Endpoints ends, @Nullable EventLoop home) {
        this.channel = channel;
        this.buffers = buffers;
        this.ends = ends;
        this.home = home;
        channel.config().setWriteBufferWaterMark(ANY_UNSENT_BYTE);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        // TLS goes ahead of this later.
        channel.pipeline().addFirst(home, "link", this);
        this.pipeline = channel.pipeline().context("link");
        if (home != null) {
            channel.pipeline().addFirst(new IoThreadReader());
        }
        channel.pipeline().addFirst(new HalfClosedFlusher());
    }

    @Override
    public void listen(Listener newListener) {
        listener = closed ? null : newListener;
        // A replica's socket must have the stream by the time a flush returns, for replies follow it at once.
        if (home != null && !closed && !(newListener instanceof RequestListener)) {
            moveTo(home);
        }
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
        if (closed || afterMove != null) {
            return;
        }
        handOver();
        awaitingDrain = false;
        pipeline.flush();
        long unsent = unsentBytes();
        awaitingDrain = unsent > 0;
        if (home != null && unsent >= LARGE_BYTES) {
            // An I/O thread reports no change of writability, since every reply would cause two.
            pipeline.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> reportDrained());
        }
    }

    @Override
    public void flushSoon() {
        if (!flushScheduled) {
            flushScheduled = true;
            pipeline.executor().execute(() -> {
                flushScheduled = false;
                flush();
            });
        }
    }

    @Override
    public long unsentBytes() {
        ChannelOutboundBuffer queued = channel.unsafe().outboundBuffer();
        return (queued == null ? 0 : queued.totalPendingWriteBytes())
                + bytesAfterMove
                + (filling == null ? 0 : filling.readableBytes());
    }

    @Override
    public void pauseReading() {
        paused = true;
        readUnlessPaused();
    }

    @Override
    public void resumeReading() {
        paused = false;
        readUnlessPaused();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell if closing fails.
    public void close() {
        markClosed();
        whenSettled(pipeline::close);
    }

    @Override
    public void closeWhenSent() {
        if (closed) {
            return;
        }
        handOver();
        markClosed();
        // A peer that never reads must not hold the socket and its queue for good.
        ScheduledFuture<?> linger = pipeline.executor().schedule(this::close, LINGER_SECONDS, TimeUnit.SECONDS);
        whenSettled(() -> pipeline.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener((ChannelFutureListener) sent -> {
            linger.cancel(false);
            close();
        }));
    }

    @Override
    public Address localAddress() {
        return ends.local();
    }

    @Override
    public Address remoteAddress() {
        return ends.remote();
    }

    @Override
    public int descriptor() {
        return channel instanceof UnixChannel socket ? socket.fd().intValue() : -1;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof IoThreadReader.ScannedInput input) {
            deliver(input);
            return;
        }
        ByteBuf data = (ByteBuf) message;
        try {
            while (data.isReadable() && listener != null) {
                listener.onData(buffers.fillFrom(data));
            }
        } finally {
            data.release();
        }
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
            pipeline.executor().execute(this::reportDrained);
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The close comes back as channelInactive.
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        if (failure instanceof DecoderException) {
            // Netty's message for what is not TLS at all would spell out the bytes, perhaps a password.
            closeReason =
                    "TLS failed: " + String.valueOf(failure.getMessage()).replaceFirst("(?s)record: .*", "record");
            LOG.warn("Closing the connection with {}: {}", ends.remote(), closeReason);
            context.close();
            return;
        }
        if (!(failure instanceof IOException)) {
            LOG.error("Closing the connection with {} after an unexpected failure", ends.remote(), failure);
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

    private void deliver(IoThreadReader.ScannedInput input) {
        if (listener instanceof RequestListener requests) {
            requests.onRequests(input.data(), input.offsets());
        } else if (listener != null) {
            listener.onData(input.data());
        }
        if (input.endsWindow()) {
            readUnlessPaused();
        }
    }

    private void readUnlessPaused() {
        whenSettled(() -> channel.config().setAutoRead(!paused));
    }

    private void reportDrained() {
        if (listener != null) {
            listener.onDrained();
        }
    }

    private void moveTo(EventLoop loop) {
        List<Runnable> waiting = new ArrayList<>();
        afterMove = waiting;
        home = null;
        channel.deregister()
                .addListener(left -> loop.register(channel).addListener(arrived -> {
                    if (arrived.isSuccess()) {
                        channel.pipeline().remove(IoThreadReader.class);
                    }
                    afterMove = null;
                    bytesAfterMove = 0;
                    waiting.forEach(Runnable::run);
                    flush();
                    if (!awaitingDrain) {
                        reportDrained();
                    }
                }));
    }

    private void whenSettled(Runnable action) {
        if (afterMove == null) {
            action.run();
        } else {
            afterMove.add(action);
        }
    }

    private ByteBuf bufferFor(int length) {
        if (filling != null && filling.isWritable()) {
            return filling;
        }
        int grown = filling == null ? MIN_BUFFER_BYTES : 2 * filling.capacity();
        handOver();
        int capacity = Math.max(grown, length);
        filling =
                capacity >= LARGE_BYTES ? buffers.takeLarge() : channel.alloc().directBuffer(capacity, capacity);
        return filling;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A void promise reports failure to exceptionCaught.
    private void handOver() {
        ByteBuf full = filling;
        filling = null;
        if (full != null && afterMove == null) {
            pipeline.write(full, pipeline.voidPromise());
        } else if (full != null) {
            bytesAfterMove += full.readableBytes();
            whenSettled(() -> pipeline.write(full, pipeline.voidPromise()));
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

    static Address toAddress(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress inet
                ? new Address(NetUtil.toAddressString(inet.getAddress()), inet.getPort())
                : new Address("?", 0);
    }
}
