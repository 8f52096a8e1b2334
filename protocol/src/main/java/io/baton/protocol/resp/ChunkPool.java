package io.baton.protocol.resp;

import io.baton.protocol.MemoryBlock;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Recycles the chunks of one thread's {@link ByteQueue}s, so that an idle connection holds none. */
public final class ChunkPool {
    public static final int CHUNK_BYTES = 8 * 1024;

    private static final int MAX_IDLE_CHUNKS = 256;
    private static final int MANY_BYTES = 512 * 1024;

    /** Part of a queue: the bytes from {@code start} to {@code end} of its block, or else of its array. */
    static final class Chunk {
        final byte[] array;
        final @Nullable MemoryBlock block;
        int start;
        int end;

        @Nullable
        Chunk next;
        /** False for a gap, and while a later chunk of the queue continues in the same memory. */
        boolean ownsMemory;

        Chunk(byte[] array, @Nullable MemoryBlock block, int start, boolean ownsMemory) {
            this.array = array;
            this.block = block;
            this.start = start;
            this.end = start;
            this.ownsMemory = ownsMemory;
        }

        boolean isUnfilledGap() {
            return end == 0 && block == null && array.length < CHUNK_BYTES;
        }
    }

    private final ArrayDeque<Chunk> idle = new ArrayDeque<>();
    private final BlockCache blocks;
    private long filledBytes;

    /** A pool that keeps everything on the heap. */
    public ChunkPool() {
        this(MemoryBlock::onHeap);
    }

    /** The allocator gives the memory for long queues and large requests. */
    public ChunkPool(MemoryBlock.Allocator allocator) {
        blocks = new BlockCache(allocator);
    }

    public BlockCache blocks() {
        return blocks;
    }

    /**
     * Whether many chunks were filled since this last returned true. If they are sent now, they are still in the cache.
     */
    public boolean isTimeToDrain() {
        if (filledBytes < MANY_BYTES) {
            return false;
        }
        filledBytes = 0;
        return true;
    }

    void noteFilled(int bytes) {
        filledBytes += bytes;
    }

    Chunk take() {
        Chunk chunk = idle.pollLast();
        return chunk != null ? chunk : new Chunk(new byte[CHUNK_BYTES], null, 0, true);
    }

    void giveBack(Chunk chunk) {
        if (chunk.block != null) {
            chunk.block.free();
        } else if (idle.size() < MAX_IDLE_CHUNKS) {
            chunk.start = 0;
            chunk.end = 0;
            chunk.next = null;
            idle.addLast(chunk);
        }
    }
}
