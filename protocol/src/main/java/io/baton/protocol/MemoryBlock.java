package io.baton.protocol;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A piece of memory that its owner gives back explicitly. */
public interface MemoryBlock {
    /** Where blocks come from. */
    interface Allocator {
        /** Returns a block of at least this size, or throws {@link OutOfMemoryError}. */
        MemoryBlock allocate(int bytes);
    }

    /** For a user whose input is bounded and small. The garbage collector takes the block back. */
    static MemoryBlock onHeap(int bytes) {
        ByteBuffer buffer = ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
        return () -> buffer;
    }

    /** Little-endian, with undefined contents at first. It must not be used after {@link #free}. */
    ByteBuffer buffer();

    default void free() {}
}
