package io.baton.protocol.resp;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.MemoryBlock;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Puts one request together from pieces of words. A large one ends up off the heap, and must then be freed. */
public final class RequestBuilder implements ByteSink {
    private static final int MAX_HEAP_BYTES = 64 * 1024;
    private static final int MAX_HEAP_WORDS = 4096;

    private final MemoryBlock.Allocator allocator;
    private final Request request = new Request();
    private byte[] array = new byte[64];
    private int size;
    private int wordStart;

    public RequestBuilder(MemoryBlock.Allocator allocator) {
        this.allocator = allocator;
    }

    /** Says how long the next word claims to be, which spares a large one some moves. */
    public void expect(int wordBytes) {
        if (wordBytes > MAX_HEAP_BYTES) {
            request.moveOffHeap(allocator, array, size).bytes.expect((long) size + wordBytes + MAX_HEAP_BYTES);
        }
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        if (staysOnHeap(length)) {
            System.arraycopy(source, offset, array, size, length);
        } else {
            request.moveOffHeap(allocator, array, size).bytes.write(source, offset, length);
        }
        size += length;
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        if (staysOnHeap(length)) {
            source.get(offset, array, size, length);
        } else {
            request.moveOffHeap(allocator, array, size).bytes.write(source, offset, length);
        }
        size += length;
    }

    /** What was written since the last word is the next. */
    public RequestBuilder endWord() {
        if (request.size() == MAX_HEAP_WORDS) {
            request.moveOffHeap(allocator, array, size);
        }
        request.add(wordStart, size - wordStart);
        wordStart = size;
        return this;
    }

    public RequestBuilder word(Bytes word) {
        write(word);
        return endWord();
    }

    /** The request with the words so far. */
    public Request request() {
        request.locate(array, 0);
        return request;
    }

    private boolean staysOnHeap(int more) {
        if (request.isOffHeap() || more > MAX_HEAP_BYTES - size) {
            return false;
        }
        if (size + more > array.length) {
            array = Arrays.copyOf(array, 2 * size + more);
        }
        return true;
    }
}
