package io.baton.store.codec;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;

/** How many bytes an element takes in Redis's listpack format, which its limits on stream nodes are stated in. */
public final class ListpackSize {
    /** The total size and the count before the elements, and the mark after them. */
    public static final int FRAME_BYTES = 7;

    private ListpackSize() {}

    public static int of(long integer) {
        return 1 + encodedInteger(integer);
    }

    public static long of(Bytes element) {
        if (Decimal.isInteger(element)) {
            return of(Decimal.parse(element));
        }
        long encoded = (long) stringHeader(element.length()) + element.length();
        return encoded + backLength(encoded);
    }

    public static int encodedInteger(long value) {
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(value < 0 ? ~value : value);
        if (bits <= 13) {
            return value >= 0 && value < 128 ? 1 : 2;
        }
        return bits <= 32 ? 1 + (bits + 7) / 8 : 9;
    }

    public static int stringHeader(int length) {
        return length < 64 ? 1 : length < 4096 ? 2 : 5;
    }

    /** The size of the length that follows an element of this size. */
    public static int backLength(long encoded) {
        return encoded <= 127 ? 1 : encoded < 16_383 ? 2 : encoded < 2_097_151 ? 3 : encoded < 268_435_455 ? 4 : 5;
    }
}
