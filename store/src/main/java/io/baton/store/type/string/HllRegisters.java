package io.baton.store.type.string;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/** The arithmetic of a HyperLogLog: what an element does to the registers, their dense form, and the estimate. */
public final class HllRegisters {
    public static final int COUNT = 1 << 14;

    static final int WIDTH = 6;
    static final int DENSE_BYTES = COUNT * WIDTH / Byte.SIZE;

    private static final int INDEX_BITS = Integer.numberOfTrailingZeros(COUNT);
    private static final int RANK_BITS = Long.SIZE - INDEX_BITS;
    private static final int MASK = (1 << WIDTH) - 1;
    private static final double ALPHA = 0.5 / Math.log(2);

    // MurmurHash64A, with the seed that the stored registers depend on.
    private static final long SEED = 0xADC83B19L;
    private static final long MULTIPLIER = 0xC6A4A7935BD1E995L;
    private static final int SHIFT = 47;

    private HllRegisters() {}

    /** Ertl's improved estimator (arXiv:1702.01284), which needs no correction at either end of the range. */
    public static long estimate(byte[] registers) {
        int[] histogram = new int[MASK + 1];
        for (byte register : registers) {
            histogram[register]++;
        }
        double size = COUNT;
        double sum = size * tau((size - histogram[RANK_BITS + 1]) / size);
        for (int rank = RANK_BITS; rank >= 1; rank--) {
            sum = (sum + histogram[rank]) / 2;
        }
        return Math.round(ALPHA * size * size / (sum + size * sigma(histogram[0] / size)));
    }

    static long hash(Bytes element) {
        long hash = SEED ^ (element.length() * MULTIPLIER);
        for (int at = 0; at < element.length(); at += Long.BYTES) {
            int length = Math.min(Long.BYTES, element.length() - at);
            long block = 0;
            for (int i = length - 1; i >= 0; i--) {
                block = block << Byte.SIZE | (element.at(at + i) & 0xFF);
            }
            hash = (hash ^ (length == Long.BYTES ? fold(block * MULTIPLIER) * MULTIPLIER : block)) * MULTIPLIER;
        }
        return fold(fold(hash) * MULTIPLIER);
    }

    static int indexOf(long hash) {
        return (int) hash & (COUNT - 1);
    }

    static int rankOf(long hash) {
        return 1 + Math.min(RANK_BITS, Long.numberOfTrailingZeros(hash >>> INDEX_BITS));
    }

    /** Dense registers are packed from each byte's lowest bit up, so four of them make a 24-bit little-endian word. */
    static int getDense(ByteBuffer bytes, int start, int index) {
        return word(bytes, start + index / 4 * 3) >> (index % 4 * WIDTH) & MASK;
    }

    static void setDense(ByteBuffer bytes, int start, int index, int value) {
        int at = start + index / 4 * 3;
        int shift = index % 4 * WIDTH;
        int word = (word(bytes, at) & ~(MASK << shift)) | value << shift;
        bytes.put(at, (byte) word).put(at + 1, (byte) (word >> 8)).put(at + 2, (byte) (word >> 16));
    }

    private static int word(ByteBuffer bytes, int at) {
        return (bytes.get(at) & 0xFF) | (bytes.get(at + 1) & 0xFF) << 8 | (bytes.get(at + 2) & 0xFF) << 16;
    }

    private static long fold(long value) {
        return value ^ value >>> SHIFT;
    }

    /** x + the sum over k from 1 of x^(2^k) 2^(k-1). */
    private static double sigma(double x) {
        if (x == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = x;
        double power = x * x;
        for (double weight = 1; sum + power * weight != sum; weight *= 2) {
            sum += power * weight;
            power *= power;
        }
        return sum;
    }

    /** A third of: 1 - x - the sum over k from 1 of (1 - x^(2^-k))^2 2^-k. */
    private static double tau(double x) {
        if (x == 0) {
            return 0;
        }
        double sum = 1 - x;
        double root = Math.sqrt(x);
        for (double weight = 0.5; sum - (1 - root) * (1 - root) * weight != sum; weight /= 2) {
            sum -= (1 - root) * (1 - root) * weight;
            root = Math.sqrt(root);
        }
        return sum / 3;
    }
}
