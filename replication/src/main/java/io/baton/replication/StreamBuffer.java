package io.baton.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.ByteSink;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The latest part of the replication stream, off the heap. It is the backlog and every replica's output at once: a
 * replica is only an offset into it. The byte at offset {@code n} lies in block number {@code n / BLOCK_BYTES}.
 */
final class StreamBuffer implements ByteSink {
    static final int CHUNK_BYTES = 16 * 1024;
    /** The least that the C allocator returns to the system when it is freed. */
    private static final int BLOCK_BYTES = 128 * 1024;

    private static final int MAX_SPARE_BLOCKS = 8;

    private final ArrayDeque<OffHeapBlock> spare = new ArrayDeque<>();
    private @Nullable OffHeapBlock[] ring = new OffHeapBlock[16];
    private int blockCount;
    private long start;
    private long end;

    /** The offset of the oldest byte held. */
    long start() {
        return start;
    }

    /** The offset that the next byte will have. */
    long end() {
        return end;
    }

    /** What it holds, in whole chunks. */
    long memoryBytes() {
        return blockCount == 0 ? 0 : ((end + CHUNK_BYTES - 1) / CHUNK_BYTES - start / CHUNK_BYTES) * CHUNK_BYTES;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        int done = 0;
        while (done < length) {
            int count = Math.min(length - done, BLOCK_BYTES - placeInBlock(end));
            lastBlock().put(placeInBlock(end), source, offset + done, count);
            end += count;
            done += count;
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        int done = 0;
        while (done < length) {
            int count = Math.min(length - done, BLOCK_BYTES - placeInBlock(end));
            lastBlock().put(placeInBlock(end), source, offset + done, count);
            end += count;
            done += count;
        }
    }

    void copyTo(ByteSink sink, long from, long to) {
        if (from < start || to > end) {
            throw new IllegalArgumentException("bytes " + from + ".." + to + " are outside " + start + ".." + end);
        }
        long at = from;
        while (at < to) {
            int count = (int) Math.min(to - at, BLOCK_BYTES - placeInBlock(at));
            sink.write(block(at / BLOCK_BYTES).buffer(), placeInBlock(at), count);
            at += count;
        }
    }

    /** Lets go of the whole chunks before this offset. */
    void discardBefore(long offset) {
        while (start / BLOCK_BYTES < offset / BLOCK_BYTES && offset <= end) {
            releaseFirstBlock();
        }
        if (offset <= end) {
            start = Math.max(start, offset / CHUNK_BYTES * CHUNK_BYTES);
        }
    }

    /** Frees all memory, and goes on empty at this offset. */
    void restartAt(long offset) {
        while (blockCount > 0) {
            releaseFirstBlock();
        }
        spare.forEach(OffHeapBlock::free);
        spare.clear();
        start = offset;
        end = offset;
    }

    private ByteBuffer lastBlock() {
        long number = end / BLOCK_BYTES;
        if (number == start / BLOCK_BYTES + blockCount) {
            if (blockCount == ring.length) {
                growRing();
            }
            ring[slot(number, ring.length)] = spare.isEmpty() ? new OffHeapBlock(BLOCK_BYTES) : spare.removeLast();
            blockCount++;
        }
        return block(number).buffer();
    }

    private void growRing() {
        @Nullable OffHeapBlock[] larger = new OffHeapBlock[2 * ring.length];
        long first = start / BLOCK_BYTES;
        for (long number = first; number < first + blockCount; number++) {
            larger[slot(number, larger.length)] = block(number);
        }
        ring = larger;
    }

    private void releaseFirstBlock() {
        long number = start / BLOCK_BYTES;
        OffHeapBlock block = block(number);
        ring[slot(number, ring.length)] = null;
        blockCount--;
        start = (number + 1) * BLOCK_BYTES;
        if (spare.size() < MAX_SPARE_BLOCKS) {
            spare.addLast(block);
        } else {
            block.free();
        }
    }

    private OffHeapBlock block(long number) {
        return requireNonNull(ring[slot(number, ring.length)]);
    }

    private static int slot(long blockNumber, int slots) {
        return (int) (blockNumber & (slots - 1));
    }

    private static int placeInBlock(long offset) {
        return (int) (offset % BLOCK_BYTES);
    }
}
