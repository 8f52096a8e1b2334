package io.baton.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A view of a run of bytes. One that is handed to you is borrowed: its owner points it elsewhere for the next request
 * or element, which is what keeps the hot path free of allocation. Keep a {@link #copy()}.
 *
 * <p>Text maps to bytes one to one (ISO 8859-1), so any bytes survive a trip through a {@code String}.
 */
public final class Bytes implements Comparable<Bytes> {
    private static final byte[] NOTHING = new byte[0];

    /** Never to be pointed elsewhere. */
    public static final Bytes EMPTY = new Bytes();

    private byte[] array = NOTHING;
    private int offset;
    private int length;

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
    public Bytes point(byte[] target, int start, int count) {
        array = target;
        offset = start;
        length = count;
        return this;
    }

    public byte[] array() {
        return array;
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
        return array[offset + Objects.checkIndex(index, length)];
    }

    /** A view of part of the same bytes. */
    public Bytes slice(int from, int to) {
        Objects.checkFromToIndex(from, to, length);
        return wrap(array, offset + from, to - from);
    }

    public Bytes copy() {
        return wrap(toArray());
    }

    public byte[] toArray() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    /** Whether these bytes spell the ASCII word, in either case. */
    public boolean is(String word) {
        if (word.length() != length) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (lowerCase(array[offset + i]) != lowerCase(word.charAt(i))) {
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
        return Arrays.compareUnsigned(
                array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof Bytes other
                && Arrays.equals(
                        array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    @Override
    public int hashCode() {
        int hash = 1;
        for (int i = offset; i < offset + length; i++) {
            hash = 31 * hash + array[i];
        }
        return hash;
    }

    @Override
    public String toString() {
        return new String(array, offset, length, ISO_8859_1);
    }
}
