package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import io.baton.protocol.MemoryBlock;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** A command's name and arguments. One that comes from a decoder is borrowed until its next call; keep a copy. */
public final class Request {
    private static final int REUSED_VIEWS = 16;

    private final @Nullable Bytes[] views = new Bytes[REUSED_VIEWS];
    private byte[] array = Bytes.EMPTY.array();
    private int base;
    private int[] bounds = new int[2 * 4];
    private int size;
    /** Takes the place of the array and the bounds in a large request. */
    private @Nullable OffHeapWords offHeap;

    Request() {}

    public static Request of(String... words) {
        return of(Arrays.stream(words).map(Bytes::of).toList());
    }

    /** Copies the words. */
    public static Request of(List<Bytes> words) {
        var request = new Request();
        request.fill(words);
        return request;
    }

    /** The number of words, the command's name included. */
    public int size() {
        return size;
    }

    /** Word 0 is the command's name. */
    public Bytes get(int index) {
        Objects.checkIndex(index, size);
        Bytes view = index < REUSED_VIEWS ? views[index] : null;
        if (view == null) {
            view = new Bytes();
            if (index < REUSED_VIEWS) {
                views[index] = view;
            }
        }
        return offHeap == null
                ? view.point(array, base + bounds[2 * index], bounds[2 * index + 1])
                : offHeap.word(index, view);
    }

    /** A view, which is borrowed like the request. */
    public List<Bytes> words() {
        return new WordsView();
    }

    /** The copy lies on the heap. */
    public Request copy() {
        return of(words());
    }

    /** The words' total length. */
    public long byteCount() {
        long total = 0;
        for (int i = 0; i < size; i++) {
            total += offHeap == null ? bounds[2 * i + 1] : offHeap.length(i);
        }
        return total;
    }

    public boolean isOffHeap() {
        return offHeap != null;
    }

    /** The memory that it takes off the heap. */
    public long offHeapBytes() {
        return offHeap == null ? 0 : offHeap.capacity();
    }

    /** For the request's owner: gives back its memory off the heap. It has no words afterwards if it had any there. */
    public void free() {
        if (offHeap != null) {
            offHeap.free();
            offHeap = null;
            size = 0;
        }
    }

    /** Moves the words so far, which lie in the array's first bytes, unless they have been moved. */
    OffHeapWords moveOffHeap(MemoryBlock.Allocator allocator, byte[] source, int length) {
        if (offHeap == null) {
            offHeap = new OffHeapWords(allocator);
            for (int i = 0; i < size; i++) {
                offHeap.add(bounds[2 * i], bounds[2 * i + 1]);
            }
            if (length > 0) {
                offHeap.bytes.write(source, 0, length);
            }
        }
        return offHeap;
    }

    @Override
    public String toString() {
        return words().toString();
    }

    void fill(List<Bytes> words) {
        clear();
        byte[] joined = new byte[words.stream().mapToInt(Bytes::length).reduce(0, Math::addExact)];
        int at = 0;
        for (Bytes word : words) {
            word.copyTo(joined, at);
            add(at, word.length());
            at += word.length();
        }
        locate(joined, 0);
    }

    void clear() {
        size = 0;
        if (bounds.length > 1024) {
            bounds = new int[2 * 4];
        }
    }

    void add(int offsetFromBase, int length) {
        if (offHeap != null) {
            offHeap.add(offsetFromBase, length);
            size++;
            return;
        }
        if (2 * size == bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * bounds.length);
        }
        bounds[2 * size] = offsetFromBase;
        bounds[2 * size + 1] = length;
        size++;
    }

    /** Takes all words' offsets and lengths at once. */
    void assign(int[] source, int from, int words) {
        clear();
        if (2 * words > bounds.length) {
            bounds = new int[2 * words];
        }
        System.arraycopy(source, from, bounds, 0, 2 * words);
        size = words;
    }

    void locate(byte[] source, int start) {
        array = source;
        base = start;
    }

    /** Lets go of a large buffer, which an idle connection would otherwise keep alive. */
    void forgetSource() {
        array = Bytes.EMPTY.array();
        Arrays.fill(views, null);
    }

    private final class WordsView extends AbstractList<Bytes> implements RandomAccess {
        @Override
        public Bytes get(int index) {
            return Request.this.get(index);
        }

        @Override
        public int size() {
            return size;
        }
    }
}
