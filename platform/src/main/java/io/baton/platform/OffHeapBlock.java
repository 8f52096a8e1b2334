package io.baton.platform;

import io.baton.protocol.MemoryBlock;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A direct buffer that goes back to the system when freed, without waiting for the garbage collector. */
public final class OffHeapBlock implements MemoryBlock {
    private final ByteBuf owner;
    private final ByteBuffer buffer;

    /** Throws {@link OutOfMemoryError} if the process may not have this much more. */
    public OffHeapBlock(int size) {
        owner = UnpooledByteBufAllocator.DEFAULT.directBuffer(size, size);
        buffer = owner.nioBuffer(0, size).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public ByteBuffer buffer() {
        return buffer;
    }

    @Override
    public void free() {
        // A stale view then fails with an exception instead of reading freed memory.
        buffer.limit(0);
        if (owner.refCnt() > 0) {
            owner.release();
        }
    }
}
