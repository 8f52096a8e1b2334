package io.baton.platform.vertx;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RequestOffsets;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/** Runs on a socket's I/O thread, finds the requests in its input, and passes both to the link on the node's loop. */
final class IoThreadReader extends ChannelInboundHandlerAdapter {
    /** Reading stops after so much, until the node's loop has got that far. This bounds what waits between the two. */
    private static final int WINDOW_BYTES = 256 * 1024;

    /** What each read costs beside its bytes. */
    private static final int OVERHEAD_BYTES = 256;

    /** One read, with the offsets of its requests. After one that ends a window, the link has to resume reading. */
    record ScannedInput(Bytes data, RequestOffsets offsets, boolean endsWindow) {}

    private int leftInWindow = WINDOW_BYTES;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf read = (ByteBuf) message;
        Bytes data;
        try {
            data = Bytes.wrap(ByteBufUtil.getBytes(read));
        } finally {
            read.release();
        }
        leftInWindow -= OVERHEAD_BYTES + data.length();
        boolean endsWindow = leftInWindow <= 0;
        if (endsWindow) {
            leftInWindow = WINDOW_BYTES;
            context.channel().config().setAutoRead(false);
        }
        context.fireChannelRead(new ScannedInput(data, RequestOffsets.of(data), endsWindow));
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        // Not worth waking the node's loop for.
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        // Nor is this, which every reply would cause twice.
    }
}
