package io.baton.store.rdb;

import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.ValueType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one value of a dump or a payload, by passing it to the type that claims its code. */
final class ValueReader {
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    private ValueReader() {}

    /** Returns a draft, or null for a collection without elements, which some old versions of Redis wrote. */
    static @Nullable Entry read(int code, RdbInput input, Keyspace keyspace) throws IOException {
        ValueType type = keyspace.types().forRdbCode(code);
        if (type == null) {
            throw code == RdbFormat.OLD_MODULE || code == RdbFormat.MODULE
                    ? RdbException.unsupported("a value of the module type " + readModuleName(input))
                    : new RdbException("Unknown RDB encoding type " + code);
        }
        Entry draft = type.load(code, input, keyspace);
        return draft.isUnfilled() ? null : draft;
    }

    /** The nine letters in the id that a module's data starts with. */
    static String readModuleName(RdbInput input) throws IOException {
        long id = input.readLength();
        var name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return name.toString();
    }
}
