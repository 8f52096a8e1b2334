package io.baton.server.memory;

import io.baton.platform.OwnProcess;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.node.MemoryLedger;
import io.baton.store.keyspace.Keyspace;
import java.util.Comparator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a node within its container. Past that limit the kernel refuses no memory, but kills the process, so the node
 * has to refuse first. What it counts itself is known at every moment, and the JVM's share is measured now and then.
 */
final class ContainerLimit {
    private static final Logger LOG = LoggerFactory.getLogger(ContainerLimit.class);
    private static final long NONE = Long.MAX_VALUE / 2;
    /** What data without a maxmemory leaves to the JVM. */
    private static final long JVM_ALLOWANCE_BYTES = 96 << 20;
    /** What the JVM is taken to need where that cannot be measured. */
    private static final long USUAL_JVM_BYTES = 64 << 20;

    // How much of the container stays free of buffers and copies, of a running command's data, and of all else.
    private static final long BUFFER_MARGIN_BYTES = 28 << 20;
    private static final long DATA_MARGIN_BYTES = 14 << 20;
    private static final long LAST_MARGIN_BYTES = 9 << 20;

    /** Less than this is not worth a snapshot or a replica. */
    private static final long MIN_SHED_BYTES = 2 << 20;

    private final Keyspace keyspace;
    private final Clients clients;
    private final MemoryLedger ledger;
    private final OwnProcess process;
    private long containerBytes = NONE;
    private long jvmBytes = USUAL_JVM_BYTES;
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
        if (containerBytes == NONE) {
            return false;
        }
        long percent = (containerBytes - Math.min(JVM_ALLOWANCE_BYTES, containerBytes / 4 * 3)) / 100;
        // Deleting lowers the first at once. The second is for free blocks of sizes that nothing asks for.
        return keyspace.usedBytes() > percent * 85
                || keyspace.reservedBytes() - keyspace.snapshotBytes() > percent * 95;
    }

    /** Whether a command that is about to run may take so much more for a moment. A snapshot gives way to it. */
    boolean makeRoomFor(long bytes) {
        if (fits(bytes, DATA_MARGIN_BYTES)) {
            return true;
        }
        if (keyspace.hasSnapshot() && fits(bytes - keyspace.snapshotBytes(), DATA_MARGIN_BYTES)) {
            giveUpSnapshot();
        }
        keyspace.reclaimer().reclaimAll();
        return fits(bytes, DATA_MARGIN_BYTES);
    }

    /** The last word on memory for the data. A refusal breaks a command off, so it comes only just before the kill. */
    boolean allowsData(long moreBytes) {
        return fits(moreBytes, DATA_MARGIN_BYTES);
    }

    /** Whether the writes that wait for the replicas and the append-only file may grow. They cannot be refused. */
    boolean allowsEffects() {
        return fits(0, LAST_MARGIN_BYTES);
    }

    /** The most that all clients together may hold now. */
    long bytesForClients() {
        if (containerBytes == NONE) {
            return process.heapLimitBytes();
        }
        long left = freeBytes() - BUFFER_MARGIN_BYTES + clients.memory().totalBytes();
        return Math.min(process.heapLimitBytes(), left);
    }

    void onTick() {
        if (containerBytes != NONE) {
            hasShed = false;
            measureJvm();
            review();
        }
    }

    /** Gives up a snapshot or a slow replica if there is no room for it. Clients have been cut down by then. */
    void review() {
        if (containerBytes == NONE) {
            return;
        }
        ledger.sample();
        ledger.setSpareBytes(freeBytes() - BUFFER_MARGIN_BYTES);
        ledger.setRoomForLoading(freeBytes() - DATA_MARGIN_BYTES + ledger.bytes(MemoryLedger.Use.LOADING));
        // What is shed takes until the next tick to be freed.
        if (!hasShed && freeBytes() < BUFFER_MARGIN_BYTES) {
            hasShed = shedLargest();
        }
    }

    private boolean shedLargest() {
        long replicaBytes = ledger.bytes(MemoryLedger.Use.TRANSIT);
        if (keyspace.hasSnapshot() && keyspace.snapshotBytes() > Math.max(replicaBytes, MIN_SHED_BYTES)) {
            giveUpSnapshot();
            return true;
        }
        if (replicaBytes <= MIN_SHED_BYTES) {
            return false;
        }
        clients.all().stream()
                .filter(client -> client.is(ClientFlag.REPLICA) && client.outputBytes() > MIN_SHED_BYTES)
                .max(Comparator.comparingLong(Client::outputBytes))
                .ifPresent(slowest -> {
                    LOG.warn(
                            "Closing a replica, because the container has no memory left for its output: {}",
                            slowest.describe());
                    slowest.kill();
                });
        return true;
    }

    private void giveUpSnapshot() {
        LOG.warn("Giving up the snapshot: the container has no memory left for its copies of changed values");
        keyspace.giveUpSnapshot();
    }

    private boolean fits(long moreBytes, long marginBytes) {
        if (containerBytes == NONE) {
            return true;
        }
        ledger.sample();
        if (moreBytes > freeBytes() - 2 * BUFFER_MARGIN_BYTES) {
            keyspace.reclaimer().releaseFlushedData();
            measureJvm();
        }
        return moreBytes <= freeBytes() - marginBytes;
    }

    private void measureJvm() {
        long anonymousBytes = process.anonymousBytes();
        ledger.sample();
        jvmBytes = anonymousBytes == 0 ? USUAL_JVM_BYTES : anonymousBytes - countedBytes();
    }

    private long freeBytes() {
        return containerBytes - jvmBytes - countedBytes();
    }

    private long countedBytes() {
        return keyspace.reservedBytes() + clients.memory().totalBytes() + ledger.totalBytes();
    }
}
