package io.baton.server.aof;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** The bytes of one write to the file, in chunks so that no size of value needs a large array. */
final class WriteBatch {
    private static final int CHUNK_BYTES = 64 * 1024;
    private static final int MAX_SPARE_CHUNKS = 16;

    private final ArrayDeque<ByteBuffer> spare;
    private final List<ByteBuffer> chunks = new ArrayList<>();
    private long size;
    private boolean sealed;

    WriteBatch(ArrayDeque<ByteBuffer> spare) {
        this.spare = spare;
    }

    void add(Bytes bytes) {
        int done = 0;
        while (done < bytes.length()) {
            if (size % CHUNK_BYTES == 0) {
                chunks.add(spare.isEmpty() ? ByteBuffer.allocate(CHUNK_BYTES) : spare.pop());
            }
            ByteBuffer last = chunks.get(chunks.size() - 1);
            int count = Math.min(bytes.length() - done, last.remaining());
            last.put(bytes.array(), bytes.offset() + done, count);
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
        for (int i = 0; i < chunks.size() && spare.size() < MAX_SPARE_CHUNKS; i++) {
            spare.push(chunks.get(i).clear());
        }
    }
}
