package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A command's name and arguments. One that comes from a decoder is borrowed until its next call; keep a copy. */
public final class Request {
    private static final int REUSED_VIEWS = 16;

    private final @Nullable Bytes[] views = new Bytes[REUSED_VIEWS];
    private byte[] array = Bytes.EMPTY.array();
    private int base;
    private int[] bounds = new int[2 * 4];
    private int size;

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
        return view.point(array, base + bounds[2 * index], bounds[2 * index + 1]);
    }

    public List<Bytes> words() {
        List<Bytes> words = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            words.add(get(i));
        }
        return words;
    }

    public Request copy() {
        return of(words());
    }

    /** The words' total length. */
    public long byteCount() {
        long total = 0;
        for (int i = 0; i < size; i++) {
            total += bounds[2 * i + 1];
        }
        return total;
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
            System.arraycopy(word.array(), word.offset(), joined, at, word.length());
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
}
