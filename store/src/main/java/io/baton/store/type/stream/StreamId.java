package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream entry's id: two unsigned 64-bit numbers. */
public record StreamId(long millis, long sequence) implements Comparable<StreamId> {
    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(-1, -1);
    public static final int BYTES = 2 * Long.BYTES;

    /** Reads the form of {@link #toBytes}. */
    public static StreamId read(ByteBuffer source) {
        return new StreamId(source.getLong(), source.getLong());
    }

    public static StreamId of(Bytes bytes) {
        return read(ByteBuffer.wrap(bytes.array(), bytes.offset(), bytes.length()));
    }

    /** Null after the last id. */
    public @Nullable StreamId next() {
        return equals(MAX) ? null : new StreamId(sequence == -1 ? millis + 1 : millis, sequence + 1);
    }

    /** Null before the first id. */
    public @Nullable StreamId previous() {
        return equals(MIN) ? null : new StreamId(sequence == 0 ? millis - 1 : millis, sequence - 1);
    }

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    /** Big-endian, so the bytes sort as the ids do. */
    public Bytes toBytes() {
        return Bytes.wrap(
                ByteBuffer.allocate(BYTES).putLong(millis).putLong(sequence).array());
    }

    @Override
    public int compareTo(StreamId other) {
        int order = Long.compareUnsigned(millis, other.millis);
        return order != 0 ? order : Long.compareUnsigned(sequence, other.sequence);
    }

    /** As {@link #toString} spells it. */
    public Bytes spelled() {
        if (millis < 0 || sequence < 0) {
            return Bytes.of(toString());
        }
        byte[] text = new byte[2 * Decimal.MAX_LENGTH];
        int dash = Decimal.format(millis, text, 0);
        text[dash] = '-';
        return Bytes.wrap(text, 0, Decimal.format(sequence, text, dash + 1));
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(millis) + "-" + Long.toUnsignedString(sequence);
    }
}
