package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import io.baton.protocol.GrowingBuffer;
import io.baton.protocol.MemoryBlock;

/** Holds the words of a large request, and where each of them lies, off the heap. */
final class OffHeapWords {
    /** A word up to this length is handed out as a copy on the heap, where it is quicker to hash and compare. */
    private static final int MAX_COPIED_BYTES = 4096;

    final GrowingBuffer bytes;
    private final GrowingBuffer bounds;

    OffHeapWords(MemoryBlock.Allocator allocator) {
        bytes = new GrowingBuffer(allocator);
        bounds = new GrowingBuffer(allocator);
    }

    void add(int offset, int length) {
        bounds.writeInt(offset);
        bounds.writeInt(length);
    }

    int length(int index) {
        return bounds.buffer().getInt(Long.BYTES * index + Integer.BYTES);
    }

    Bytes word(int index, Bytes view) {
        int offset = bounds.buffer().getInt(Long.BYTES * index);
        int length = length(index);
        if (length > MAX_COPIED_BYTES) {
            return view.point(bytes.buffer(), offset, length);
        }
        byte[] copy = new byte[length];
        bytes.buffer().get(offset, copy);
        return view.point(copy, 0, length);
    }

    long capacity() {
        return (long) bytes.capacity() + bounds.capacity();
    }

    void free() {
        bytes.clear();
        bounds.clear();
    }
}
