package io.baton.protocol;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Gathers a long run of bytes in one block, which it replaces with a larger one as they arrive. */
public final class GrowingBuffer implements ByteSink {
    public static final int MAX_BYTES = Integer.MAX_VALUE - 16;

    private static final int MIN_BYTES = 128 * 1024;
    /** A stated size is believed once one byte in so many has arrived. */
    private static final int TRUST = 4;

    private final MemoryBlock.Allocator allocator;
    private @Nullable MemoryBlock block;
    private long expectedBytes;
    private int size;

    public GrowingBuffer(MemoryBlock.Allocator allocator) {
        this.allocator = allocator;
    }

    public int size() {
        return size;
    }

    public int capacity() {
        return block == null ? 0 : block.buffer().capacity();
    }

    /** Aims the growth at this total, so that the last block has no room to spare. It allocates nothing. */
    public void expect(long totalBytes) {
        expectedBytes = totalBytes;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        withRoom(length).put(size, source, offset, length);
        size += length;
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        withRoom(length).put(size, source, offset, length);
        size += length;
    }

    public void writeInt(int value) {
        withRoom(Integer.BYTES).putInt(size, value);
        size += Integer.BYTES;
    }

    /** Where the bytes lie, until the next write. */
    public ByteBuffer buffer() {
        return withRoom(0);
    }

    /** Borrowed until the next write. */
    public Bytes contents() {
        return new Bytes().point(buffer(), 0, size);
    }

    /** Forgets the bytes, and gives their memory back. */
    public void clear() {
        if (block != null) {
            block.free();
            block = null;
        }
        size = 0;
        expectedBytes = 0;
    }

    private ByteBuffer withRoom(int more) {
        if (block != null && more <= block.buffer().capacity() - size) {
            return block.buffer();
        }
        long needed = Math.max(MIN_BYTES, (long) size + more);
        if (needed > MAX_BYTES) {
            throw new OutOfMemoryError("more than 2 GB in one piece");
        }
        long wanted = Math.max(expectedBytes, needed);
        while (wanted / TRUST >= needed) {
            wanted /= TRUST;
        }
        // Growing by half at least keeps the cost of moving linear.
        MemoryBlock larger = allocator.allocate((int) Math.min(MAX_BYTES, Math.max(wanted, size + size / 2L)));
        if (block != null) {
            larger.buffer().put(0, block.buffer(), 0, size);
            block.free();
        }
        block = larger;
        return larger.buffer();
    }
}
