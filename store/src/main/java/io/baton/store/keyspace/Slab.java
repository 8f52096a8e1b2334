package io.baton.store.keyspace;

import io.baton.platform.OffHeapBlock;
import org.jspecify.annotations.Nullable;

/** One piece of off-heap memory, cut into blocks of one size. Free blocks are chained through their first bytes. */
final class Slab {
    private static final int NONE = -1;

    final int number;
    final int blockBytes;

    /** Null if the slab is one large block. */
    final @Nullable SizeClass sizeClass;

    boolean draining;
    boolean offered;

    @Nullable
    Slab previous;

    @Nullable
    Slab next;

    private final OffHeapBlock memory;
    private final int blockCount;
    private int usedBlocks;
    private int firstFree = NONE;

    Slab(int number, OffHeapBlock memory, int blockBytes, @Nullable SizeClass sizeClass) {
        this.number = number;
        this.memory = memory;
        this.blockBytes = blockBytes;
        this.sizeClass = sizeClass;
        this.blockCount = memory.buffer().capacity() / blockBytes;
    }

    int takeBlock() {
        // With no block on the chain, the used ones are exactly the first ones.
        int offset = usedBlocks++ * blockBytes;
        if (firstFree != NONE) {
            offset = firstFree;
            firstFree = memory.buffer().getInt(offset);
        }
        return offset;
    }

    void returnBlock(int offset) {
        memory.buffer().putInt(offset, firstFree);
        firstFree = offset;
        usedBlocks--;
    }

    int bytes() {
        return memory.buffer().capacity();
    }

    int usedBytes() {
        return usedBlocks * blockBytes;
    }

    boolean isFull() {
        return usedBlocks == blockCount;
    }

    boolean isEmpty() {
        return usedBlocks == 0;
    }

    boolean isSparse() {
        return 4 * usedBlocks < 3 * blockCount;
    }

    void free() {
        memory.free();
    }
}
