package io.baton.store.rdb;

import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.keyspace.Type;
import io.baton.store.type.CollectionValue;
import io.baton.store.type.HashValue;
import io.baton.store.type.SortedSetValue;
import io.baton.store.type.Values;
import org.jspecify.annotations.Nullable;

/** Writes one value at a time, a piece per step, so that a value of any size never holds the loop for long. */
final class ValueWriter {
    /** A longer string goes in pieces, and so is not compressed. */
    private static final int MAX_WHOLE_STRING_BYTES = 1 << 20;

    /** What is left to write of a value. */
    interface Rest {
        /** Writes a little more, and returns whether any is left. */
        boolean writeSome(RdbBuffer out);
    }

    private final Values values;

    ValueWriter(Values values) {
        this.values = values;
    }

    static int typeOf(Entry entry) {
        return switch (entry.type()) {
            case STRING -> Format.STRING;
            case LIST -> Format.LIST;
            case SET -> Format.SET;
            case ZSET -> Format.ZSET;
            case HASH -> Format.HASH;
            case STREAM -> Format.STREAM_2;
        };
    }

    /** Writes the value's beginning. Returns null if that was all; otherwise the entry must stay as it is. */
    @Nullable
    Rest begin(Entry entry, RdbBuffer out) {
        if (entry.type() == Type.STREAM) {
            return new StreamWriter(values.stream(entry), out);
        }
        if (entry.type() == Type.STRING) {
            return beginString(entry.string(), out);
        }
        CollectionValue collection = values.collection(entry);
        out.putLength(collection.size());
        return collection.seek(0) ? target -> writeElements(collection, target) : null;
    }

    private static @Nullable Rest beginString(StringValue string, RdbBuffer out) {
        if (string.length() <= MAX_WHOLE_STRING_BYTES) {
            out.putString(string.bytes());
            return null;
        }
        out.putLength(string.length());
        int[] written = {0};
        return target -> {
            int count = Math.min(string.length() - written[0], 16 * 1024);
            target.putRaw(string.bytes(written[0], count));
            written[0] += count;
            return written[0] < string.length();
        };
    }

    private static boolean writeElements(CollectionValue collection, RdbBuffer out) {
        boolean more = true;
        for (int i = 0; i < 64 && more && !out.isFull(); i++) {
            out.putString(collection.element());
            if (collection instanceof HashValue hash) {
                out.putString(hash.value());
            } else if (collection instanceof SortedSetValue sortedSet) {
                out.putLong(Double.doubleToRawLongBits(sortedSet.score()));
            }
            more = collection.next();
        }
        return more;
    }
}
