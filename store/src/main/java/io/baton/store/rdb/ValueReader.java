package io.baton.store.rdb;

import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.ValueType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one value of a dump or a payload, by passing it to the type that claims its code. */
final class ValueReader {

    private ValueReader() {}

    /** Returns a draft, or null for a collection without elements, which some old versions of Redis wrote. */
    static @Nullable Entry read(int code, int version, RdbInput input, Keyspace keyspace) throws IOException {
        ValueType type = keyspace.types().forRdbCode(code);
        if (type == null) {
            throw ForeignValues.refusal(code, version, input);
        }
        Entry draft = type.load(code, input, keyspace);
        return draft.isUnfilled() ? null : draft;
    }
}
