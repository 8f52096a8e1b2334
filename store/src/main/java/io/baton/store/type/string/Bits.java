package io.baton.store.type.string;

import java.nio.ByteBuffer;
import java.util.List;

/** A string seen as bits, of which the first is the highest of the first byte. Past its end, all are 0. */
public final class Bits {
    /** The ways to combine two strings. */
    public enum BitOperation {
        AND,
        OR,
        XOR,
        NOT,
        /** In the first and no other. */
        DIFF,
        /** In some other, but not the first. */
        DIFF1,
        /** In the first and some other. */
        ANDOR,
        /** In exactly one. */
        ONE;

        /** Whether Redis 7.0 has it. */
        public boolean isClassic() {
            return compareTo(NOT) <= 0;
        }

        public boolean singlesOutFirst() {
            return this == DIFF || this == DIFF1 || this == ANDOR;
        }

        private long of(ByteBuffer[] sources, int at) {
            long first = word(sources[0], at);
            long all = first;
            long odd = first;
            long others = 0;
            long several = 0;
            for (int i = 1; i < sources.length; i++) {
                long next = word(sources[i], at);
                all &= next;
                odd ^= next;
                several |= (first | others) & next;
                others |= next;
            }
            return switch (this) {
                case AND -> all;
                case OR -> first | others;
                case XOR -> odd;
                case NOT -> ~first;
                case DIFF -> first & ~others;
                case DIFF1 -> ~first & others;
                case ANDOR -> first & others;
                case ONE -> odd & ~several;
            };
        }
    }

    private Bits() {}

    /** Up to 64 bits as an unsigned number. */
    public static long get(ByteBuffer bytes, long offset, int width) {
        long value = 0;
        for (long bit = offset; bit < offset + width; bit++) {
            value = value << 1 | (bit >> 3 < bytes.limit() ? bytes.get((int) (bit >> 3)) >> (~bit & 7) & 1 : 0);
        }
        return value;
    }

    public static void set(ByteBuffer bytes, long offset, int width, long value) {
        for (int i = 0; i < width; i++) {
            int at = (int) ((offset + i) >> 3);
            int mask = 0x80 >> ((offset + i) & 7);
            boolean on = (value >>> (width - 1 - i) & 1) != 0;
            bytes.put(at, (byte) (on ? bytes.get(at) | mask : bytes.get(at) & ~mask));
        }
    }

    /** The number of ones from one offset up to, but not including, another. */
    public static long count(ByteBuffer bytes, long from, long to) {
        long count = 0;
        for (long word = from & -Long.SIZE; word < to; word += Long.SIZE) {
            count += Long.bitCount(word(bytes, (int) (word >> 3)) & mask(word, from, to));
        }
        return count;
    }

    /** The first offset of such a bit in the range, or -1. */
    public static long find(ByteBuffer bytes, boolean one, long from, long to) {
        for (long word = from & -Long.SIZE; word < to; word += Long.SIZE) {
            long matches = (word(bytes, (int) (word >> 3)) ^ (one ? 0 : -1)) & mask(word, from, to);
            if (matches != 0) {
                return word + Long.numberOfLeadingZeros(matches);
            }
        }
        return -1;
    }

    /** Combines a source into the result, which is at least as long. */
    public static void combine(BitOperation operation, ByteBuffer result, List<ByteBuffer> sources) {
        ByteBuffer[] all = sources.toArray(ByteBuffer[]::new);
        int at = 0;
        for (; at <= result.limit() - Long.BYTES; at += Long.BYTES) {
            result.putLong(at, operation.of(all, at));
        }
        for (; at < result.limit(); at++) {
            result.put(at, (byte) (operation.of(all, at) >>> (Long.SIZE - Byte.SIZE)));
        }
    }

    private static long word(ByteBuffer bytes, int at) {
        if (at <= bytes.limit() - Long.BYTES) {
            return bytes.getLong(at);
        }
        long word = 0;
        for (int i = at; i < bytes.limit(); i++) {
            word |= (bytes.get(i) & 0xFFL) << (Long.SIZE - Byte.SIZE * (i - at + 1));
        }
        return word;
    }

    /** Those bits of the word at this offset that lie in the range. */
    private static long mask(long word, long from, long to) {
        return (from > word ? -1L >>> (from - word) : -1L) & (to < word + Long.SIZE ? ~(-1L >>> (to - word)) : -1L);
    }
}
