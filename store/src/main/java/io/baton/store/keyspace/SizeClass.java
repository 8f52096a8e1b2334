package io.baton.store.keyspace;

import org.jspecify.annotations.Nullable;

/** One block size, and its slabs that have room. Sizes go in steps of 8 bytes up to 128, then 8 to each doubling. */
final class SizeClass {
    static final int MAX_BLOCK_BYTES = 128 * 1024;
    static final int COUNT = indexFor(MAX_BLOCK_BYTES) + 1;

    final int blockBytes;
    long reservedBytes;
    private @Nullable Slab first;

    SizeClass(int index) {
        blockBytes = index < 16 ? 8 * (index + 1) : (9 + index % 8) << (index / 8 + 2);
    }

    static int indexFor(int bytes) {
        int last = bytes - 1;
        if (last < 128) {
            return last / 8;
        }
        int stepBits = 28 - Integer.numberOfLeadingZeros(last);
        return 8 * (stepBits - 3) + (last >> stepBits);
    }

    @Nullable
    Slab firstOffered() {
        return first;
    }

    boolean offersOnly(Slab slab) {
        return first == slab && slab.next == null;
    }

    void offer(Slab slab) {
        if (slab.offered) {
            return;
        }
        slab.offered = true;
        slab.previous = null;
        slab.next = first;
        if (first != null) {
            first.previous = slab;
        }
        first = slab;
    }

    void withdraw(Slab slab) {
        if (!slab.offered) {
            return;
        }
        slab.offered = false;
        if (slab.previous == null) {
            first = slab.next;
        } else {
            slab.previous.next = slab.next;
        }
        if (slab.next != null) {
            slab.next.previous = slab.previous;
        }
    }
}
