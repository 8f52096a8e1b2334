package io.baton.server.client;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sums up what the clients hold, other than replicas and the master, and disconnects the largest when it is too much. */
public final class ClientMemory {
    private static final Logger LOG = LoggerFactory.getLogger(ClientMemory.class);
    /** Want of memory disconnects no client this small, so that an operator can always connect. */
    private static final long IDLE_CLIENT_BYTES = 8 * 1024;
    /** Busy clients may always have this much together, so that a full node can be read and emptied. */
    private static final long MIN_BUSY_BYTES = 8 << 20;
    /** About this much of a client's buffers lies on the heap, at most. */
    private static final long HEAP_BYTES_PER_CLIENT = 96 * 1024;
    /** Want of memory frees at least one part in so many of what busy clients hold. */
    private static final int FREED_SHARE = 16;

    private final Collection<Client> clients;
    private LongSupplier configuredLimit = () -> Long.MAX_VALUE;
    private LongSupplier availableBytes = () -> Long.MAX_VALUE;
    private long heapLimitBytes = Long.MAX_VALUE;
    private long totalBytes;
    /** What clients hold beyond an idle one's memory, and the part of that which may lie on the heap. */
    private long busyBytes;

    private long busyHeapBytes;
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
        if (isCounted(client)) {
            makeRoom(client, moreBytes);
        }
        return !client.isClosed();
    }

    void recount(Client client) {
        long before = client.countedBytes;
        long now = isCounted(client) ? client.memoryBytes() : 0;
        if (now != before) {
            client.countedBytes = now;
            totalBytes += now - before;
            busyBytes += busyPart(now) - busyPart(before);
            busyHeapBytes +=
                    Math.min(busyPart(now), HEAP_BYTES_PER_CLIENT) - Math.min(busyPart(before), HEAP_BYTES_PER_CLIENT);
        }
    }

    private void makeRoom(@Nullable Client growing, long moreBytes) {
        if (isOverConfiguredLimit(moreBytes) || isOutOfMemory(moreBytes)) {
            evict(growing, moreBytes);
        }
    }

    private void evict(@Nullable Client growing, long moreBytes) {
        clients.forEach(this::recount);
        ToLongFunction<Client> sizeOf = client -> client.freeableBytes() + (client == growing ? moreBytes : 0);
        List<Client> largestFirst = clients.stream()
                .filter(ClientMemory::isCounted)
                .sorted(Comparator.comparingLong(sizeOf).reversed())
                .toList();
        // Freeing only what is needed would sort all clients again for each that a message reaches.
        long keptBusyBytes = isOutOfMemory(moreBytes) ? busyBytes - busyBytes / FREED_SHARE : Long.MAX_VALUE;
        for (Client client : largestFirst) {
            long wantedBytes = growing == null || growing.isClosed() ? 0 : moreBytes;
            if (isOverConfiguredLimit(wantedBytes) && !client.is(ClientFlag.NO_EVICT)) {
                LOG.info("Evicting client: {}", client.describe());
            } else if (isOutOfMemory(wantedBytes) || busyBytes > keptBusyBytes) {
                LOG.warn("Closing the largest client, because no memory is left for clients: {}", client.describe());
            } else {
                continue;
            }
            client.close();
            evicted++;
        }
    }

    private boolean isOverConfiguredLimit(long moreBytes) {
        return totalBytes + moreBytes > configuredLimit.getAsLong();
    }

    private boolean isOutOfMemory(long moreBytes) {
        return busyHeapBytes > heapLimitBytes
                || (busyBytes + moreBytes > MIN_BUSY_BYTES && totalBytes + moreBytes > availableBytes.getAsLong());
    }

    private static boolean isCounted(Client client) {
        return !client.isClosed() && !client.isAny(ClientFlag.REPLICA.bit() | ClientFlag.REPLAYS.bit());
    }

    private static long busyPart(long clientBytes) {
        return Math.max(0, clientBytes - IDLE_CLIENT_BYTES);
    }
}
