package io.baton.server.transfer;

import io.baton.platform.Tls;
import io.baton.platform.vertx.TlsContexts;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One conversation with a target of {@code MIGRATE}, on a blocking socket. */
record Exchange(Address target, String sourceHost, @Nullable Tls tls, int timeoutMillis, List<Request> requests) {
    private static final int MAX_REPLY_BYTES = 64 * 1024;
    private static final int WRITE_BYTES = 64 * 1024;

    /** The replies that came, and why the rest did not. */
    record Outcome(List<Reply> replies, @Nullable String failure) {}

    Outcome run() {
        List<Reply> replies = new ArrayList<>();
        String doing = "writing";
        try (var socket = new Socket()) {
            if (!sourceHost.isEmpty()) {
                socket.bind(new InetSocketAddress(sourceHost, 0));
            }
            socket.connect(new InetSocketAddress(target.host(), target.port()), timeoutMillis);
            socket.setSoTimeout(timeoutMillis);
            Socket stream = tls == null ? socket : ((TlsContexts) tls).secure(socket);
            send(stream.getOutputStream(), socket);
            doing = "reading";
            receive(stream.getInputStream(), replies);
            return new Outcome(replies, null);
        } catch (IOException | ProtocolException | IllegalArgumentException failure) {
            return new Outcome(replies, "IOERR error or timeout " + doing + " to target instance");
        }
    }

    private void send(OutputStream output, Socket socket) throws IOException {
        var queue = new ByteQueue(new ChunkPool());
        requests.forEach(new RespWriter(queue)::request);
        Bytes all = queue.take();
        for (int at = 0; at < all.length(); at += WRITE_BYTES) {
            // A blocking write has no timeout of its own; closing the socket ends it.
            var written =
                    new CompletableFuture<Boolean>().completeOnTimeout(false, timeoutMillis, TimeUnit.MILLISECONDS);
            CompletableFuture<Void> guard = written.thenAccept(inTime -> closeUnless(inTime, socket));
            output.write(all.array(), at, Math.min(WRITE_BYTES, all.length() - at));
            written.complete(true);
            guard.join();
        }
    }

    private void receive(InputStream input, List<Reply> replies) throws IOException {
        var decoder = new ReplyDecoder(MAX_REPLY_BYTES);
        byte[] buffer = new byte[4096];
        while (replies.size() < requests.size()) {
            Reply reply = decoder.next();
            if (reply != null) {
                replies.add(reply);
                continue;
            }
            int count = input.read(buffer);
            if (count < 0) {
                throw new IOException("the target closed the connection");
            }
            decoder.feed(Bytes.wrap(buffer, 0, count));
        }
    }

    private static void closeUnless(boolean inTime, Socket socket) {
        try {
            if (!inTime) {
                socket.close();
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
