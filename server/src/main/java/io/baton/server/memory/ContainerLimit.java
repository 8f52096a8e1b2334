package io.baton.server.memory;

import io.baton.platform.OwnProcess;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.node.MemoryLedger;
import io.baton.store.keyspace.Keyspace;
import java.util.Comparator;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a node within its container. Past that limit the kernel refuses no memory, but kills the process, so the node
 * has to refuse first.
 */
final class ContainerLimit {
    private static final Logger LOG = LoggerFactory.getLogger(ContainerLimit.class);
    private static final long NONE = Long.MAX_VALUE / 2;
    private static final long JVM_BYTES = 96 << 20;
    /** A command that is running may take the rest of the JVM's share. */
    private static final long LEAST_JVM_BYTES = 88 << 20;
    /** The part of the heap that those figures include. */
    private static final long USUAL_HEAP_BYTES = 32 << 20;
    /** Clients may always have this much, so that a full node can be read and emptied. */
    private static final long MIN_CLIENT_BYTES = 8 << 20;
    /** Less than this is not worth a snapshot or a replica. */
    private static final long MIN_SHED_BYTES = 2 << 20;

    private final Keyspace keyspace;
    private final Clients clients;
    private final MemoryLedger ledger;
    private final OwnProcess process;
    private long containerBytes = NONE;
    private long heapGrowthBytes;
    private boolean hasShed;

    ContainerLimit(Keyspace keyspace, Clients clients, MemoryLedger ledger, OwnProcess process) {
        this.keyspace = keyspace;
        this.clients = clients;
        this.ledger = ledger;
        this.process = process;
    }

    /** Reads the limit. It is slow, so call it on a worker. */
    long read() {
        long bytes = process.availableMemoryBytes();
        return bytes < process.systemMemoryBytes() ? bytes : NONE;
    }

    void set(long bytes) {
        containerBytes = bytes;
        onTick();
    }

    /** Whether data that no maxmemory bounds has to stop growing. */
    boolean isFullOfData() {
        long room = roomBeside(JVM_BYTES) / 100;
        // Deleting lowers the first at once. The second is for free blocks of sizes that nothing asks for.
        return containerBytes != NONE
                && (keyspace.usedBytes() > room * 85
                        || keyspace.reservedBytes() - keyspace.snapshotBytes() > room * 95);
    }

    /** Whether a command that is about to run may take so much more for a moment. A snapshot gives way to it. */
    boolean makeRoomFor(long bytes) {
        long missingBytes = bytes - freeBytes();
        if (missingBytes <= 0) {
            return true;
        }
        if (!keyspace.hasSnapshot() || missingBytes > keyspace.snapshotBytes()) {
            return false;
        }
        giveUpSnapshot();
        keyspace.reclaimer().reclaimAll();
        return true;
    }

    /** The last word on memory for the data. A refusal breaks a command off, so it comes only just before the kill. */
    boolean allowsData(long moreBytes) {
        return moreBytes <= roomBeside(LEAST_JVM_BYTES) - takenBytes();
    }

    /** The most that all clients together may hold now. */
    long bytesForClients() {
        if (containerBytes == NONE) {
            return process.heapLimitBytes();
        }
        long left = freeBytes() + clients.memory().totalBytes();
        return Math.min(process.heapLimitBytes(), Math.max(MIN_CLIENT_BYTES, left));
    }

    void onTick() {
        hasShed = false;
        heapGrowthBytes = Math.max(0, process.heapReservedBytes() - USUAL_HEAP_BYTES);
        review();
    }

    /** Gives up a snapshot or a slow replica if there is no room for it. Clients have been cut down by then. */
    void review() {
        if (containerBytes == NONE) {
            return;
        }
        ledger.sample();
        ledger.setRoomForLoading(roomBeside(LEAST_JVM_BYTES) - takenBytes() + ledger.bytes(MemoryLedger.Use.LOADING));
        // What is shed takes until the next tick to be freed.
        if (!hasShed && freeBytes() < 0) {
            hasShed = true;
            shedLargest();
        }
    }

    private void shedLargest() {
        Optional<Client> slowest = clients.all().stream()
                .filter(client -> client.is(ClientFlag.REPLICA))
                .max(Comparator.comparingLong(Client::outputBytes));
        long replicaBytes = slowest.map(Client::outputBytes).orElse(0L);
        if (keyspace.hasSnapshot() && keyspace.snapshotBytes() > Math.max(replicaBytes, MIN_SHED_BYTES)) {
            giveUpSnapshot();
        } else if (replicaBytes > MIN_SHED_BYTES) {
            LOG.warn(
                    "Closing a replica, because the container has no memory left for its output: {}",
                    slowest.orElseThrow().describe());
            slowest.orElseThrow().kill();
        }
    }

    private void giveUpSnapshot() {
        LOG.warn("Giving up the snapshot: the container has no memory left for its copies of changed values");
        keyspace.giveUpSnapshot();
    }

    private long freeBytes() {
        return roomBeside(JVM_BYTES) - takenBytes();
    }

    private long roomBeside(long jvmBytes) {
        return containerBytes - Math.min(jvmBytes, containerBytes / 4 * 3);
    }

    private long takenBytes() {
        return keyspace.reservedBytes() + clients.memory().totalBytes() + ledger.totalBytes() + heapGrowthBytes;
    }
}
