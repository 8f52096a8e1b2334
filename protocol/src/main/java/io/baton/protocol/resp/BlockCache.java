package io.baton.protocol.resp;

import io.baton.protocol.MemoryBlock;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Keeps a few freed blocks for reuse, because fresh memory from the system is slow at its first touch. One thread's. */
public final class BlockCache implements MemoryBlock.Allocator {
    /** Sizes are multiples of this, which is also the least that the C allocator returns to the system when freed. */
    static final int UNIT_BYTES = 128 * 1024;

    private static final int MAX_CACHED_BLOCK_BYTES = 4 << 20;
    private static final int MAX_IDLE_BYTES = 8 << 20;

    private final MemoryBlock.Allocator source;
    /** Those freed last come last. */
    private final List<CachedBlock> idle = new ArrayList<>();

    private int idleBytes;

    BlockCache(MemoryBlock.Allocator source) {
        this.source = source;
    }

    @Override
    public MemoryBlock allocate(int bytes) {
        if (bytes > MAX_CACHED_BLOCK_BYTES) {
            return source.allocate(bytes);
        }
        int rounded = (bytes + UNIT_BYTES - 1) / UNIT_BYTES * UNIT_BYTES;
        for (int i = idle.size() - 1; i >= 0; i--) {
            if (idle.get(i).buffer().capacity() == rounded) {
                idleBytes -= rounded;
                return idle.remove(i);
            }
        }
        return new CachedBlock(source.allocate(rounded));
    }

    /** Gives all idle blocks back to the system. */
    public void trim() {
        trimTo(0);
    }

    private void trimTo(int keptBytes) {
        while (idleBytes > keptBytes) {
            MemoryBlock oldest = idle.remove(0).memory;
            idleBytes -= oldest.buffer().capacity();
            oldest.free();
        }
    }

    private final class CachedBlock implements MemoryBlock {
        final MemoryBlock memory;

        CachedBlock(MemoryBlock memory) {
            this.memory = memory;
        }

        @Override
        public ByteBuffer buffer() {
            return memory.buffer();
        }

        @Override
        public void free() {
            idle.add(this);
            idleBytes += buffer().capacity();
            trimTo(MAX_IDLE_BYTES);
        }
    }
}
