package io.baton.protocol.peer;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import org.jspecify.annotations.Nullable;

/** How much a durable group's member holds: everything that the master of this epoch had at this offset. */
public record Position(long epoch, long offset) implements Comparable<Position> {
    /** The position of a founding member, before any write has been acknowledged. */
    public static final Position ORIGIN = new Position(0, 0);

    /** Reads what {@link #toString} wrote. Returns null for any other text. */
    public static @Nullable Position parse(String text) {
        int colon = text.indexOf(':');
        long epoch = Decimal.parse(Bytes.of(text.substring(0, Math.max(0, colon))));
        long offset = Decimal.parse(Bytes.of(text.substring(colon + 1)));
        return epoch < 0 || offset < 0 ? null : new Position(epoch, offset);
    }

    public boolean isAfter(Position other) {
        return compareTo(other) > 0;
    }

    /** The epoch decides first, because an old master may have gone on alone to a high offset. */
    @Override
    public int compareTo(Position other) {
        return epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(offset, other.offset);
    }

    @Override
    public String toString() {
        return epoch + ":" + offset;
    }
}
