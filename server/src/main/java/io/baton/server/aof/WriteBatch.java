package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.protocol.MemoryBlock;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** The bytes of one write to the file, in chunks, of which only the first lies on the heap. */
final class WriteBatch {
    private static final int CHUNK_BYTES = 64 * 1024;
    private static final int MAX_SPARE_CHUNKS = 16;

    private final ArrayDeque<ByteBuffer> spare;
    private final MemoryBlock.Allocator allocator;
    private final List<ByteBuffer> chunks = new ArrayList<>();
    private final List<MemoryBlock> blocks = new ArrayList<>(0);
    private long size;
    private boolean sealed;

    WriteBatch(ArrayDeque<ByteBuffer> spare, MemoryBlock.Allocator allocator) {
        this.spare = spare;
        this.allocator = allocator;
    }

    void add(Bytes bytes) {
        int done = 0;
        while (done < bytes.length()) {
            ByteBuffer last = chunkWithRoom();
            int count = Math.min(bytes.length() - done, last.remaining());
            (count == bytes.length() ? bytes : bytes.slice(done, done + count)).copyTo(last, last.position());
            last.position(last.position() + count);
            done += count;
            size += count;
        }
    }

    long size() {
        return size;
    }

    boolean isSealed() {
        return sealed;
    }

    /** Ends the adding, and gives the chunks to be written. */
    List<ByteBuffer> seal() {
        if (!sealed) {
            sealed = true;
            chunks.forEach(ByteBuffer::flip);
        }
        return chunks;
    }

    void recycle() {
        if (!chunks.isEmpty() && spare.size() < MAX_SPARE_CHUNKS) {
            spare.push(chunks.get(0).clear());
        }
        blocks.forEach(MemoryBlock::free);
    }

    private ByteBuffer chunkWithRoom() {
        if (chunks.isEmpty()) {
            chunks.add(spare.isEmpty() ? ByteBuffer.allocate(CHUNK_BYTES) : spare.pop());
        } else if (!chunks.get(chunks.size() - 1).hasRemaining()) {
            MemoryBlock block = allocator.allocate(2 * CHUNK_BYTES);
            blocks.add(block);
            chunks.add(block.buffer().slice());
        }
        return chunks.get(chunks.size() - 1);
    }
}
