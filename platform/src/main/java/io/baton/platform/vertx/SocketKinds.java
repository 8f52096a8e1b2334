package io.baton.platform.vertx;

import io.netty.channel.Channel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;

/** Makes Netty's channels of the kind that the loops use: epoll where it is available, or else the JDK's. */
final class SocketKinds {
    private SocketKinds() {}

    static Channel tcpClient() {
        return Epoll.isAvailable() ? new EpollSocketChannel() : new NioSocketChannel();
    }

    static Channel tcpServer() {
        return Epoll.isAvailable() ? new EpollServerSocketChannel() : new NioServerSocketChannel();
    }

    static Channel unixServer() {
        return Epoll.isAvailable() ? new EpollServerDomainSocketChannel() : new NioServerDomainSocketChannel();
    }

    static SocketAddress unixAddress(Path file) {
        return Epoll.isAvailable() ? new DomainSocketAddress(file.toString()) : UnixDomainSocketAddress.of(file);
    }
}
