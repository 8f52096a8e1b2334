package io.baton.store.codec;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import java.io.IOException;

/** Expands LZF. The library copies a repeated pattern byte by byte, which took a quarter of a load's time. */
final class Decompressor {
    private static final String CORRUPT = "a compressed string is corrupt";
    /** A token's top three bits: zero before literal bytes, else the length of a match. The longest has a byte more. */
    private static final int LENGTH_SHIFT = 5;

    private static final int LONGER_MATCH = 7;
    private static final int LOW_BITS = (1 << LENGTH_SHIFT) - 1;

    private static final int MAX_DISTANCE = 8 * 1024;
    private static final int WINDOW_BYTES = 128 * 1024;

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

    /** The same for a long string, of which only a window is ever on the heap. */
    static void expand(RdbInput input, int packedLength, ByteSink target, int length) throws IOException {
        byte[] window = new byte[WINDOW_BYTES];
        long end = input.offset() + packedLength;
        int left = length;
        int sent = 0;
        int written = 0;
        while (input.offset() < end) {
            if (written > WINDOW_BYTES - MAX_DISTANCE) {
                target.write(window, sent, written - sent);
                System.arraycopy(window, written - MAX_DISTANCE, window, 0, MAX_DISTANCE);
                sent = MAX_DISTANCE;
                written = MAX_DISTANCE;
            }
            int count = expandToken(input, window, written);
            written += count;
            left -= count;
            RdbException.require(left >= 0, CORRUPT);
        }
        RdbException.require(left == 0 && input.offset() == end, CORRUPT);
        target.write(window, sent, written - sent);
    }

    /** Returns how many bytes it wrote. */
    private static int expandToken(RdbInput input, byte[] window, int at) throws IOException {
        int token = input.readByte();
        int kind = token >>> LENGTH_SHIFT;
        if (kind == 0) {
            for (int i = 0; i <= token; i++) {
                window[at + i] = (byte) input.readByte();
            }
            return token + 1;
        }
        int count = 2 + kind + (kind == LONGER_MATCH ? input.readByte() : 0);
        int distance = 1 + ((token & LOW_BITS) << Byte.SIZE | input.readByte());
        RdbException.require(distance <= at, CORRUPT);
        repeat(window, at - distance, at, at + count);
        return count;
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
