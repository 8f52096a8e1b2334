package io.baton.store.type;

import io.baton.store.keyspace.ValueTypes;
import io.baton.store.type.hash.HashType;
import io.baton.store.type.list.ListType;
import io.baton.store.type.set.SetType;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.stream.StreamType;
import io.baton.store.type.string.StringType;
import io.baton.store.value.EncodingLimits;
import java.util.List;

/** The value types that Redis has. */
public final class BuiltInTypes {
    private BuiltInTypes() {}

    public static ValueTypes with(EncodingLimits limits) {
        return new ValueTypes(List.of(
                new StringType(limits),
                new HashType(limits),
                new ListType(limits),
                new SetType(limits),
                new SortedSetType(limits),
                new StreamType(limits)));
    }
}
