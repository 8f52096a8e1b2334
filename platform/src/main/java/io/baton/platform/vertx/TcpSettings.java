package io.baton.platform.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollSocketChannelConfig;
import io.netty.channel.socket.nio.NioChannelOption;
import jdk.net.ExtendedSocketOptions;
import org.slf4j.LoggerFactory;

/** The socket options of a TCP link. */
final class TcpSettings {
    private static final int PROBES = 3;
    private static final int MAX_IDLE_SECONDS = Short.MAX_VALUE;

    private TcpSettings() {}

    /** A silent peer is probed after {@code keepAliveSeconds}, and given up after as long again; 0 for never. */
    static void apply(Channel channel, int keepAliveSeconds) {
        ChannelConfig config = channel.config();
        try {
            config.setOption(ChannelOption.TCP_NODELAY, true);
            config.setOption(ChannelOption.SO_KEEPALIVE, keepAliveSeconds > 0);
            if (keepAliveSeconds > 0) {
                probeAfter(config, Math.min(keepAliveSeconds, MAX_IDLE_SECONDS));
            }
        } catch (ChannelException failure) {
            LoggerFactory.getLogger(TcpSettings.class).debug("Could not set TCP options: {}", failure.getMessage());
        }
    }

    private static void probeAfter(ChannelConfig config, int idleSeconds) {
        int intervalSeconds = Math.max(1, idleSeconds / PROBES);
        if (config instanceof EpollSocketChannelConfig epoll) {
            epoll.setTcpKeepIdle(idleSeconds).setTcpKeepIntvl(intervalSeconds).setTcpKeepCnt(PROBES);
        } else {
            config.setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), idleSeconds);
            config.setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), intervalSeconds);
            config.setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), PROBES);
        }
    }
}
