package io.baton.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A view of a run of bytes. One that is handed to you is borrowed: its owner points it elsewhere for the next request
 * or element, which is what keeps the hot path free of allocation. Keep a {@link #copy()}.
 *
 * <p>A long run may lie off the heap. Every method but {@link #array} reads it there.
 *
 * <p>Text maps to bytes one to one (ISO 8859-1), so any bytes survive a trip through a {@code String}.
 */
public final class Bytes implements Comparable<Bytes> {
    private static final byte[] NOTHING = new byte[0];
    private static final int PIECE_BYTES = 16 * 1024;

    /** Never to be pointed elsewhere. */
    public static final Bytes EMPTY = new Bytes();

    private byte[] array = NOTHING;
    private int offset;
    private int length;
    /** Set while the bytes lie here, from {@code start} on, instead of in the array. */
    private @Nullable ByteBuffer buffer;

    private int start;

    /** An empty view, for its owner to {@link #point}. */
    public Bytes() {}

    public static Bytes wrap(byte[] array) {
        return wrap(array, 0, array.length);
    }

    public static Bytes wrap(byte[] array, int offset, int length) {
        return new Bytes().point(array, offset, length);
    }

    public static Bytes of(String text) {
        return wrap(text.getBytes(ISO_8859_1));
    }

    public static Bytes of(long number) {
        return of(Long.toString(number));
    }

    /** For the view's owner only. */
    public Bytes point(byte[] target, int from, int count) {
        array = target;
        offset = from;
        length = count;
        buffer = null;
        return this;
    }

    /** For the view's owner only. */
    public Bytes point(ByteBuffer target, int from, int count) {
        point(NOTHING, 0, count);
        buffer = target;
        start = from;
        return this;
    }

    /** Copies bytes that lie off the heap onto it, so what may be long is better read in another way. */
    public byte[] array() {
        if (buffer != null) {
            point(toArray(), 0, length);
        }
        return array;
    }

    public boolean isOffHeap() {
        return buffer != null;
    }

    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    public byte at(int index) {
        Objects.checkIndex(index, length);
        return buffer == null ? array[offset + index] : buffer.get(start + index);
    }

    /** A view of part of the same bytes. */
    public Bytes slice(int from, int to) {
        Objects.checkFromToIndex(from, to, length);
        return buffer == null
                ? wrap(array, offset + from, to - from)
                : new Bytes().point(buffer, start + from, to - from);
    }

    public Bytes copy() {
        return wrap(toArray());
    }

    public byte[] toArray() {
        byte[] copy = new byte[length];
        copyTo(copy, 0);
        return copy;
    }

    public void copyTo(byte[] target, int at) {
        if (buffer == null) {
            System.arraycopy(array, offset, target, at, length);
        } else {
            buffer.get(start, target, at, length);
        }
    }

    /** Leaves the target's position alone. */
    public void copyTo(ByteBuffer target, int at) {
        if (buffer == null) {
            target.put(at, array, offset, length);
        } else {
            target.put(at, buffer, start, length);
        }
    }

    /** The same bytes as a big-endian buffer, which is borrowed like this view. */
    public ByteBuffer asBuffer() {
        return buffer == null ? ByteBuffer.wrap(array, offset, length).slice() : buffer.slice(start, length);
    }

    /** Visits the bytes in order, as views that lie on the heap. */
    public void inPieces(Consumer<Bytes> visitor) {
        if (buffer == null) {
            visitor.accept(this);
            return;
        }
        byte[] piece = new byte[Math.min(length, PIECE_BYTES)];
        for (int done = 0; done < length; done += PIECE_BYTES) {
            int count = Math.min(length - done, PIECE_BYTES);
            buffer.get(start + done, piece, 0, count);
            visitor.accept(wrap(piece, 0, count));
        }
    }

    void writeTo(ByteSink sink) {
        if (buffer == null) {
            sink.write(array, offset, length);
        } else {
            sink.write(buffer, start, length);
        }
    }

    /** Whether these bytes spell the ASCII word, in either case. */
    public boolean is(String word) {
        if (word.length() != length) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (lowerCase(at(i)) != lowerCase(word.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    public static int lowerCase(int ascii) {
        return ascii >= 'A' && ascii <= 'Z' ? ascii + ('a' - 'A') : ascii;
    }

    @Override
    public int compareTo(Bytes other) {
        if (buffer != null || other.buffer != null) {
            int at = asBuffer().mismatch(other.asBuffer());
            return at < 0 || at == Math.min(length, other.length)
                    ? length - other.length
                    : Byte.compareUnsigned(at(at), other.at(at));
        }
        return Arrays.compareUnsigned(
                array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof Bytes other && length == other.length && compareTo(other) == 0;
    }

    @Override
    public int hashCode() {
        int hash = 1;
        for (int i = 0; i < length; i++) {
            hash = 31 * hash + at(i);
        }
        return hash;
    }

    @Override
    public String toString() {
        return buffer == null ? new String(array, offset, length, ISO_8859_1) : new String(toArray(), ISO_8859_1);
    }
}
