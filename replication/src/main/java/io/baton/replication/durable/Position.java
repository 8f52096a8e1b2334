package io.baton.replication.durable;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import org.jspecify.annotations.Nullable;

/** How much a member's data holds: all that the master of this epoch had at this offset. */
public record Position(long epoch, long offset) {
    /** That of a founding member, before any write has been acknowledged. */
    static final Position ORIGIN = new Position(0, 0);

    /** Reads what {@link #toString} wrote. Returns null for any other text. */
    public static @Nullable Position parse(String text) {
        int colon = text.indexOf(':');
        long epoch = Decimal.parse(Bytes.of(text.substring(0, Math.max(0, colon))));
        long offset = Decimal.parse(Bytes.of(text.substring(colon + 1)));
        return epoch < 0 || offset < 0 ? null : new Position(epoch, offset);
    }

    /** Offsets of different epochs do not compare: an old master may have gone on alone for a long way. */
    boolean isAfter(Position other) {
        return epoch != other.epoch ? epoch > other.epoch : offset > other.offset;
    }

    @Override
    public String toString() {
        return epoch + ":" + offset;
    }
}
