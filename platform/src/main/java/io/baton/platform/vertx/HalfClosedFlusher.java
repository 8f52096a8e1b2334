package io.baton.platform.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.ChannelInputShutdownEvent;

/**
 * Keeps a socket writable after its peer has stopped sending. Netty 4.2 takes a socket out of epoll when it waits for
 * nothing, and cannot put it back, so a write that has to wait for room would fail. A new registration cures that.
 */
final class HalfClosedFlusher extends ChannelDuplexHandler {
    private boolean inputHasEnded;
    private boolean isRegistering;

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputHasEnded = true;
            // Netty also waits for nothing while it gives other sockets a turn in the middle of a flush.
            context.channel().config().setWriteSpinCount(Integer.MAX_VALUE);
        }
        context.fireUserEventTriggered(event);
    }

    @Override
    public void flush(ChannelHandlerContext context) {
        if (!inputHasEnded) {
            context.flush();
        } else if (!isRegistering) {
            isRegistering = true;
            Channel channel = context.channel();
            channel.deregister()
                    .addListener(left -> channel.eventLoop().register(channel).addListener(back -> {
                        isRegistering = false;
                        context.flush();
                    }));
        }
    }
}
