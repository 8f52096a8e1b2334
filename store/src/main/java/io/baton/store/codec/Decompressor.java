package io.baton.store.codec;

import io.baton.protocol.Bytes;

/** Expands LZF. The library copies a repeated pattern byte by byte, which took a quarter of a load's time. */
final class Decompressor {
    private static final String CORRUPT = "a compressed string is corrupt";
    /** A token's top three bits: zero before literal bytes, else the length of a match. The longest has a byte more. */
    private static final int LENGTH_SHIFT = 5;

    private static final int LONGER_MATCH = 7;
    private static final int LOW_BITS = (1 << LENGTH_SHIFT) - 1;

    private Decompressor() {}

    /** Fills the first {@code length} bytes of the target, which is what the input must come to. */
    static void expand(Bytes input, byte[] target, int length) throws RdbException {
        int read = 0;
        int written = 0;
        while (read < input.length()) {
            int token = input.at(read++) & 0xFF;
            int kind = token >>> LENGTH_SHIFT;
            int operands = kind == 0 ? token + 1 : kind == LONGER_MATCH ? 2 : 1;
            RdbException.require(operands <= input.length() - read, CORRUPT);
            int count = kind == 0 ? operands : 2 + kind + (kind == LONGER_MATCH ? input.at(read) & 0xFF : 0);
            RdbException.require(count <= length - written, CORRUPT);
            if (kind == 0) {
                System.arraycopy(input.array(), input.offset() + read, target, written, count);
            } else {
                int distance = 1 + ((token & LOW_BITS) << Byte.SIZE | (input.at(read + operands - 1) & 0xFF));
                RdbException.require(distance <= written, CORRUPT);
                repeat(target, written - distance, written, written + count);
            }
            read += operands;
            written += count;
        }
        RdbException.require(written == length, CORRUPT);
    }

    /** A match may run into its own output, so each copy doubles what the next can take. */
    private static void repeat(byte[] bytes, int pattern, int from, int to) {
        int at = from;
        while (at < to) {
            int count = Math.min(to - at, at - pattern);
            System.arraycopy(bytes, pattern, bytes, at, count);
            at += count;
        }
    }
}
