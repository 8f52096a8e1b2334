package io.baton.platform.vertx;

import io.baton.protocol.Bytes;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Sends a datagram to a Unix socket, which the JDK cannot. It blocks. */
public final class LocalDatagram {
    private LocalDatagram() {}

    /** A name that begins with {@code @} is in Linux's abstract namespace. */
    public static void send(String socketName, Bytes message) throws IOException {
        if (!Epoll.isAvailable()) {
            throw new IOException("the native transport is not available", Epoll.unavailabilityCause());
        }
        Socket socket = Socket.newSocketDomainDgram();
        try {
            socket.connect(new DomainSocketAddress(socketName.replaceFirst("^@", "\0")));
            socket.send(ByteBuffer.allocateDirect(message.length()).put(message.toArray()), 0, message.length());
        } finally {
            socket.close();
        }
    }
}
