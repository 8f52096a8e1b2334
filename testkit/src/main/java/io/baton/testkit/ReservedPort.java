package io.baton.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's port. While the node is down, a socket that does not listen keeps others from being given the number. */
final class ReservedPort {
    static final String HOST = "127.0.0.1";

    private static final Logger LOG = LoggerFactory.getLogger(ReservedPort.class);

    private final int number;
    private @Nullable Socket placeholder;

    ReservedPort() {
        try {
            number = bind(0);
        } catch (IOException failure) {
            throw new UncheckedIOException("No port is free on " + HOST, failure);
        }
    }

    int number() {
        return number;
    }

    synchronized void reserve() {
        try {
            bind(number);
        } catch (IOException taken) {
            LOG.debug("Port {} cannot be kept for a restart", number, taken);
            release();
        }
    }

    synchronized void release() {
        try {
            if (placeholder != null) {
                placeholder.close();
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private int bind(int port) throws IOException {
        release();
        var socket = new Socket(Proxy.NO_PROXY);
        placeholder = socket;
        // The node's last connections may still be winding down.
        socket.setReuseAddress(port != 0);
        socket.bind(new InetSocketAddress(InetAddress.getAllByName(HOST)[0], port));
        return socket.getLocalPort();
    }
}
