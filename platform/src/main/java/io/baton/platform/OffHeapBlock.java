package io.baton.platform;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A direct buffer that goes back to the system when freed, without waiting for the garbage collector. */
public final class OffHeapBlock {
    private final ByteBuf owner;
    private final ByteBuffer buffer;

    /** Throws {@link OutOfMemoryError} if the process may not have this much more. */
    public OffHeapBlock(int size) {
        owner = UnpooledByteBufAllocator.DEFAULT.directBuffer(size, size);
        buffer = owner.nioBuffer(0, size).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Little-endian, with undefined contents at first. It must not be touched after {@link #free}. */
    public ByteBuffer buffer() {
        return buffer;
    }

    public void free() {
        owner.release();
    }
}
