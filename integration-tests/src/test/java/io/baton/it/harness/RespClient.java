package io.baton.it.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.server.harness.RespConversation;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;

/** A test's connection to a real process, on a blocking socket. */
public final class RespClient extends RespConversation {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    private final Socket socket;
    private final InputStream input;

    public RespClient(int port) {
        this(new Socket(), Node.HOST, port);
    }

    /** On a socket that is not yet connected, such as one for TLS. */
    public RespClient(Socket unconnected, String host, int port) {
        socket = unconnected;
        try {
            socket.connect(new InetSocketAddress(host, port), (int) DEFAULT_TIMEOUT.toMillis());
            socket.setTcpNoDelay(true);
            input = new BufferedInputStream(socket.getInputStream());
        } catch (IOException e) {
            close();
            throw new UncheckedIOException(e);
        }
        timeout(DEFAULT_TIMEOUT);
    }

    public RespClient timeout(Duration timeout) {
        try {
            socket.setSoTimeout((int) timeout.toMillis());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    @Override
    public void sendRaw(String bytes) {
        try {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public boolean isClosedByServer() {
        try {
            input.mark(1);
            boolean closed = input.read() < 0;
            input.reset();
            return closed;
        } catch (SocketException reset) {
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    protected int readByte() {
        try {
            int next = input.read();
            if (next < 0) {
                throw new EOFException("The server closed the connection");
            }
            return next;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
