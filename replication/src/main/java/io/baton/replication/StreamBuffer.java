package io.baton.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.ByteSink;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The latest part of the replication stream, off the heap. It is the backlog and every replica's output at once: a
 * replica is only an offset into it. The byte at offset {@code n} lies in chunk number {@code n / CHUNK_BYTES}.
 */
final class StreamBuffer implements ByteSink {
    static final int CHUNK_BYTES = 16 * 1024;
    private static final int MAX_SPARE_CHUNKS = 64;

    private final ArrayDeque<OffHeapBlock> spare = new ArrayDeque<>();
    private @Nullable OffHeapBlock[] ring = new OffHeapBlock[16];
    private int chunkCount;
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

    long memoryBytes() {
        return (long) chunkCount * CHUNK_BYTES;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        int done = 0;
        while (done < length) {
            int count = Math.min(length - done, CHUNK_BYTES - placeInChunk(end));
            lastChunk().put(placeInChunk(end), source, offset + done, count);
            end += count;
            done += count;
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        int done = 0;
        while (done < length) {
            int count = Math.min(length - done, CHUNK_BYTES - placeInChunk(end));
            lastChunk().put(placeInChunk(end), source, offset + done, count);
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
            int count = (int) Math.min(to - at, CHUNK_BYTES - placeInChunk(at));
            sink.write(chunk(at / CHUNK_BYTES).buffer(), placeInChunk(at), count);
            at += count;
        }
    }

    /** Lets go of the whole chunks before this offset. */
    void discardBefore(long offset) {
        while (start / CHUNK_BYTES < offset / CHUNK_BYTES && offset <= end) {
            releaseFirstChunk();
        }
    }

    /** Frees all memory, and goes on empty at this offset. */
    void restartAt(long offset) {
        while (chunkCount > 0) {
            releaseFirstChunk();
        }
        spare.forEach(OffHeapBlock::free);
        spare.clear();
        start = offset;
        end = offset;
    }

    private ByteBuffer lastChunk() {
        long number = end / CHUNK_BYTES;
        if (number == start / CHUNK_BYTES + chunkCount) {
            if (chunkCount == ring.length) {
                growRing();
            }
            ring[slot(number, ring.length)] = spare.isEmpty() ? new OffHeapBlock(CHUNK_BYTES) : spare.removeLast();
            chunkCount++;
        }
        return chunk(number).buffer();
    }

    private void growRing() {
        @Nullable OffHeapBlock[] larger = new OffHeapBlock[2 * ring.length];
        long first = start / CHUNK_BYTES;
        for (long number = first; number < first + chunkCount; number++) {
            larger[slot(number, larger.length)] = chunk(number);
        }
        ring = larger;
    }

    private void releaseFirstChunk() {
        long number = start / CHUNK_BYTES;
        OffHeapBlock block = chunk(number);
        ring[slot(number, ring.length)] = null;
        chunkCount--;
        start = (number + 1) * CHUNK_BYTES;
        if (spare.size() < MAX_SPARE_CHUNKS) {
            spare.addLast(block);
        } else {
            block.free();
        }
    }

    private OffHeapBlock chunk(long number) {
        return requireNonNull(ring[slot(number, ring.length)]);
    }

    private static int slot(long chunkNumber, int slots) {
        return (int) (chunkNumber & (slots - 1));
    }

    private static int placeInChunk(long offset) {
        return (int) (offset % CHUNK_BYTES);
    }
}
