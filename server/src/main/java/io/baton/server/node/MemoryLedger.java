package io.baton.server.node;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/** Sums up the memory that features hold beside the data and the clients. */
public final class MemoryLedger {
    /** How some memory is counted. All of it takes room in a container. */
    public enum Use {
        /** Part of {@code used_memory}, and of what {@code maxmemory} bounds. */
        STATE,
        /** Writes on their way out: part of {@code used_memory}, but no reason to evict, which would add to them. */
        TRANSIT,
        /** Bounded by an option of its own, and no part of {@code used_memory}. */
        FIXED,
        /** Data that is being loaded beside the present data. */
        LOADING
    }

    private record Item(Use use, LongSupplier bytes) {}

    private final List<Item> items = new ArrayList<>();
    private final long[] sums = new long[Use.values().length];
    private long totalBytes;
    private long spareBytes = Long.MAX_VALUE / 2;
    private volatile long roomForLoadingBytes = Long.MAX_VALUE;

    void add(Use use, LongSupplier bytes) {
        items.add(new Item(use, bytes));
    }

    /** Asks the features afresh. The sums stay as they are until the next call. */
    public void sample() {
        Arrays.fill(sums, 0);
        totalBytes = 0;
        for (int i = 0; i < items.size(); i++) {
            long bytes = items.get(i).bytes().getAsLong();
            sums[items.get(i).use().ordinal()] += bytes;
            totalBytes += bytes;
        }
    }

    public long bytes(Use use) {
        return sums[use.ordinal()];
    }

    public long totalBytes() {
        return totalBytes;
    }

    /** What the container had left when it was last reviewed, which may be less than nothing. Huge without one. */
    public long spareBytes() {
        return spareBytes;
    }

    public void setSpareBytes(long bytes) {
        spareBytes = bytes;
    }

    /** How large data may grow that is loaded beside all else. Any thread may ask. */
    public long roomForLoadingBytes() {
        return roomForLoadingBytes;
    }

    public void setRoomForLoading(long bytes) {
        roomForLoadingBytes = bytes;
    }
}
