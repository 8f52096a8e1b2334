package io.baton.server.memory;

import io.baton.platform.OwnProcess;
import io.baton.server.client.ClientMemory;
import java.util.function.Consumer;

/**
 * Gives back a heap that has grown, and reports one that stays full. The JVM shrinks it only in a full collection,
 * which a quiet node never needs.
 */
final class HeapTrimmer {
    static final long PERIOD_MILLIS = 5000;

    private static final long SMALL_HEAP_BYTES = 48 << 20;
    private static final long NOTABLE_BYTES = 8 << 20;
    private static final int FIRST_WAIT_PERIODS = 2;
    private static final int MAX_WAIT_PERIODS = 720;

    private final OwnProcess process;
    private final ClientMemory clients;
    private final Consumer<String> onFull;
    private boolean wasFull;
    private long heapBytesAfterTrim;
    private long mostClientBytes;
    private int waitPeriods = FIRST_WAIT_PERIODS;
    private int waitedPeriods;

    HeapTrimmer(OwnProcess process, ClientMemory clients, Consumer<String> onFull) {
        this.onFull = onFull;
        this.process = process;
        this.clients = clients;
    }

    /** A heap that stays large is in use, so it is tried ever more rarely, until it grows or its clients leave. */
    void run() {
        long heapBytes = process.heapReservedBytes();
        mostClientBytes = Math.max(mostClientBytes, clients.totalBytes());
        if (heapBytes > heapBytesAfterTrim + NOTABLE_BYTES || clients.totalBytes() < mostClientBytes - NOTABLE_BYTES) {
            waitPeriods = FIRST_WAIT_PERIODS;
        }
        if (heapBytes <= Math.min(SMALL_HEAP_BYTES, process.heapLimitBytes() - NOTABLE_BYTES)
                || ++waitedPeriods < waitPeriods) {
            return;
        }
        // The young generation is of no use for what stays.
        boolean isFull = process.shrinkHeap() && process.heapUsedBytes() > process.heapLimitBytes() - NOTABLE_BYTES;
        if (isFull && wasFull) {
            onFull.accept("The Java heap stays full, so the node would do little but collect garbage. Exiting.");
        }
        wasFull = isFull;
        heapBytesAfterTrim = process.heapReservedBytes();
        mostClientBytes = clients.totalBytes();
        waitPeriods = isFull || heapBytesAfterTrim < heapBytes - NOTABLE_BYTES
                ? FIRST_WAIT_PERIODS
                : Math.min(MAX_WAIT_PERIODS, 2 * waitPeriods);
        waitedPeriods = 0;
    }
}
