package io.baton.it.harness;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/** Relays one server's port, so that a test can cut that server off from the other nodes without any privilege. */
public final class Route implements AutoCloseable {
    private final ServerSocket listener;
    private final int target;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile CompletableFuture<Void> passage = CompletableFuture.completedFuture(null);

    public Route(int port, int target) throws IOException {
        this.listener = new ServerSocket(port, 128, InetAddress.getLoopbackAddress());
        this.target = target;
        threads.execute(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Holds back all bytes in both directions, as a network that drops packets does. */
    public void cut() {
        if (passage.isDone()) {
            passage = new CompletableFuture<>();
        }
    }

    public void heal() {
        passage.complete(null);
    }

    @Override
    public void close() {
        heal();
        closeQuietly(listener);
        sockets.forEach(Route::closeQuietly);
        threads.shutdown();
    }

    private void accept() {
        try {
            while (true) {
                Socket near = listener.accept();
                threads.execute(() -> connect(near));
            }
        } catch (IOException | RejectedExecutionException closed) {
            // The test is over.
        }
    }

    private void connect(Socket near) {
        sockets.add(near);
        try (near;
                var far = new Socket(Node.HOST, target)) {
            threads.execute(() -> relay(far, near));
            relay(near, far);
        } catch (IOException | RejectedExecutionException down) {
            // The caller sees its connection end.
        } finally {
            sockets.remove(near);
        }
    }

    private void relay(Socket from, Socket to) {
        byte[] buffer = new byte[16 * 1024];
        try (to) {
            to.setTcpNoDelay(true);
            for (int count = 0; count >= 0; count = from.getInputStream().read(buffer)) {
                passage.join();
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException ended) {
            // Closing the other end passes the news on.
        }
    }

    private static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException alreadyGone) {
            // Nothing is left to release.
        }
    }
}
