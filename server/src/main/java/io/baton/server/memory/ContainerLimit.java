package io.baton.server.memory;

import io.baton.platform.OwnProcess;
import io.baton.store.keyspace.Keyspace;

/** How much data fits in a container. Past its limit the kernel refuses no memory, but kills the process. */
final class ContainerLimit {
    static final ContainerLimit NONE = new ContainerLimit(Long.MAX_VALUE);

    private static final long JVM_BYTES = 96 << 20;

    private final long maxUsedBytes;
    private final long maxReservedBytes;

    ContainerLimit(long containerBytes) {
        long room = containerBytes - Math.min(JVM_BYTES, containerBytes / 4 * 3);
        // Deleting lowers the first at once. The second is for free blocks of sizes that nothing asks for.
        maxUsedBytes = room / 100 * 85;
        maxReservedBytes = room / 100 * 95;
    }

    /** Reads the limit. It is slow, so call it on a worker. */
    static ContainerLimit of(OwnProcess process) {
        long bytes = process.availableMemoryBytes();
        return bytes < process.systemMemoryBytes() ? new ContainerLimit(bytes) : NONE;
    }

    boolean isReachedBy(Keyspace keyspace) {
        return keyspace.usedBytes() > maxUsedBytes || keyspace.reservedBytes() > maxReservedBytes;
    }
}
