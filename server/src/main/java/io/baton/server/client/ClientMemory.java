package io.baton.server.client;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the sum of what the clients hold, and disconnects the largest when it is too much. Replicas are left out. */
public final class ClientMemory {
    private static final Logger LOG = LoggerFactory.getLogger(ClientMemory.class);
    /** Want of memory disconnects no client this small, so that an operator can always connect. */
    private static final long SMALL_CLIENT_BYTES = 32 * 1024;

    private static final long IDLE_CLIENT_BYTES = 8 * 1024;
    /** About this much of a client's buffers lies on the heap, at most. */
    private static final long HEAP_BYTES_PER_CLIENT = 96 * 1024;

    private final Collection<Client> clients;
    private LongSupplier configuredLimit = () -> Long.MAX_VALUE;
    private LongSupplier availableBytes = () -> Long.MAX_VALUE;
    private long heapLimitBytes = Long.MAX_VALUE;
    private long heapBytes;
    private long totalBytes;
    private long evicted;

    ClientMemory(Collection<Client> clients) {
        this.clients = clients;
    }

    /** Sets the operator's limit, from which {@code CLIENT NO-EVICT} protects. */
    public void limitTo(LongSupplier bytes) {
        configuredLimit = bytes;
    }

    /** Sets how much the node can spare for all clients, whatever protects them. */
    public void neverExceed(LongSupplier bytes) {
        availableBytes = bytes;
    }

    /** Keeps a great many clients from filling the heap with their first buffers. */
    public void keepHeapBelow(long bytes) {
        heapLimitBytes = bytes;
    }

    public long totalBytes() {
        return totalBytes;
    }

    public long evictedClients() {
        return evicted;
    }

    public void resetStatistics() {
        evicted = 0;
    }

    /** Takes in what changed unseen, such as output that a socket has taken, and applies the limits. */
    public void recountAll() {
        clients.forEach(this::recount);
        makeRoom(null, 0);
    }

    /** Makes room for the client to grow. Returns false if it is disconnected, for that or another reason. */
    boolean admits(Client client, long moreBytes) {
        recount(client);
        if (!client.isClosed()) {
            makeRoom(client, moreBytes);
        }
        return !client.isClosed();
    }

    void recount(Client client) {
        boolean counts = !client.isClosed() && !client.is(ClientFlag.REPLICA) && client.hasLink();
        long bytes = counts ? client.memoryBytes() : 0;
        totalBytes += bytes - client.countedBytes;
        heapBytes += Math.min(bytes, HEAP_BYTES_PER_CLIENT) - Math.min(client.countedBytes, HEAP_BYTES_PER_CLIENT);
        client.countedBytes = bytes;
    }

    private void makeRoom(@Nullable Client growing, long moreBytes) {
        if (heapBytes > heapLimitBytes
                || totalBytes + moreBytes > Math.min(configuredLimit.getAsLong(), availableBytes.getAsLong())) {
            evict(growing, moreBytes);
        }
    }

    private void evict(@Nullable Client growing, long moreBytes) {
        clients.forEach(this::recount);
        ToLongFunction<Client> sizeOf = client -> client.countedBytes + (client == growing ? moreBytes : 0);
        List<Client> largestFirst = clients.stream()
                .filter(client -> !client.is(ClientFlag.REPLICA) && !client.is(ClientFlag.MASTER))
                .sorted(Comparator.comparingLong(sizeOf).reversed())
                .toList();
        for (Client client : largestFirst) {
            long wanted = totalBytes + (growing == null || growing.isClosed() ? 0 : moreBytes);
            if (wanted > configuredLimit.getAsLong() && !client.is(ClientFlag.NO_EVICT)) {
                LOG.info("Evicting client: {}", client.describe());
            } else if ((wanted > availableBytes.getAsLong() && sizeOf.applyAsLong(client) > SMALL_CLIENT_BYTES)
                    || (heapBytes > heapLimitBytes && client.countedBytes > IDLE_CLIENT_BYTES)) {
                LOG.warn("Closing the largest client, because no memory is left for clients: {}", client.describe());
            } else {
                continue;
            }
            client.close();
            evicted++;
        }
    }
}
