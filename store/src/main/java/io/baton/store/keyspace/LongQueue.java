package io.baton.store.keyspace;

import java.util.Arrays;

/** A queue or stack of longs, without boxing. */
final class LongQueue {
    private long[] ring = new long[16];
    private int first;
    private int size;

    int size() {
        return size;
    }

    boolean isEmpty() {
        return size == 0;
    }

    long get(int index) {
        return ring[(first + index) & (ring.length - 1)];
    }

    void add(long value) {
        if (size == ring.length) {
            long[] larger = new long[2 * size];
            Arrays.setAll(larger, i -> i < size ? get(i) : 0);
            ring = larger;
            first = 0;
        }
        ring[(first + size++) & (ring.length - 1)] = value;
    }

    long removeFirst() {
        long value = get(0);
        first = (first + 1) & (ring.length - 1);
        size--;
        return value;
    }

    long removeLast() {
        return get(--size);
    }

    void clear() {
        size = 0;
    }
}
