package io.baton.it.harness;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * Consecutive loopback TCP ports that no other test run will choose, even while their nodes are down. Runs agree on
 * that by holding the UDP ports of the same numbers, which the system frees however a run ends.
 */
final class PortLease implements AutoCloseable {
    // Below the range from which the system picks the ports of outgoing connections.
    private static final int LOWEST = 21_000;
    private static final int HIGHEST = 26_000;
    private static final int ATTEMPTS = 1000;

    private final List<DatagramSocket> claims = new ArrayList<>();
    private final int first;

    private PortLease(int first) {
        this.first = first;
    }

    static PortLease take(int count) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            var lease = new PortLease(ThreadLocalRandom.current().nextInt(LOWEST, HIGHEST - count));
            if (IntStream.range(lease.first, lease.first + count).allMatch(lease::claim)) {
                return lease;
            }
            lease.close();
        }
        throw new IllegalStateException("No free port between " + LOWEST + " and " + HIGHEST);
    }

    int first() {
        return first;
    }

    @Override
    public void close() {
        claims.forEach(DatagramSocket::close);
    }

    private boolean claim(int port) {
        try {
            claims.add(new DatagramSocket(port, InetAddress.getLoopbackAddress()));
            new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
            return true;
        } catch (IOException busy) {
            return false;
        }
    }
}
