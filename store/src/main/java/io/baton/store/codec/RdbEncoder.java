package io.baton.store.codec;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Turns a dump's buffers into its final bytes: compresses strings and keeps the checksum. This is work for a worker. */
public final class RdbEncoder {
    private static final int MIN_SAVED_BYTES = 8;

    private final boolean compresses;
    private final boolean sums;
    private final RdbBuffer output = new RdbBuffer();

    private final Compressor compressor;
    private long checksum;

    public RdbEncoder(boolean compresses, boolean sums) {
        this(compresses, sums, new Compressor());
    }

    public RdbEncoder(boolean compresses, boolean sums, Compressor compressor) {
        this.compressor = compressor;
        this.compresses = compresses;
        this.sums = sums;
    }

    /** The result is borrowed until the next call, or until the buffer changes. */
    public Bytes encode(RdbBuffer buffer) {
        Bytes result =
                (compresses && buffer.markCount() > 0 && !buffer.isOffHeap() ? compress(buffer) : buffer).contents();
        if (sums) {
            checksum = Crc64.update(checksum, result);
        }
        return result;
    }

    /** The checksum that ends the dump; zero stands for none. */
    public Bytes trailer() {
        return Bytes.wrap(ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(checksum)
                .array());
    }

    private RdbBuffer compress(RdbBuffer input) {
        output.clear();
        int[] marks = input.marks();
        int copied = 0;
        for (int i = 0; i < input.markCount(); i += 3) {
            int length = marks[i + 2] - marks[i + 1];
            int compressedLength = compressor.compress(input.array(), marks[i + 1], length);
            if (compressedLength <= length - MIN_SAVED_BYTES) {
                output.putRaw(input.array(), copied, marks[i] - copied).putByte(LengthCodes.COMPRESSED);
                output.putLength(compressedLength).putLength(length).putRaw(compressor.result(), 0, compressedLength);
                copied = marks[i + 2];
            }
        }
        return output.putRaw(input.array(), copied, input.size() - copied);
    }
}
