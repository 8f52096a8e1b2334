package io.baton.store.type.set;

import io.baton.protocol.Bytes;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.CollectionType;
import io.baton.store.value.ElementSource;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Describes sets to the store. */
public final class SetType extends CollectionType<SetValue> {
    /** One tree of sorted integers. A new set starts with this. */
    public static final Encoding INTEGERS = Encoding.of("intset", 1, 0);

    /** One tree in order of insertion. */
    static final Encoding PACKED = Encoding.of("listpack", 1, 0);

    /** One tree, ordered by the members' hashes. */
    static final Encoding HASHED = Encoding.of("hashtable", 1, 0);

    private static final int DIGEST_CODE = 2;

    private static final int RDB_PLAIN = 2;
    private static final int RDB_INTSET = 11;
    private static final int RDB_LISTPACK = 20;

    private final EncodingLimits limits;

    public SetType(EncodingLimits limits) {
        super(DIGEST_CODE, "SADD", 1);
        this.limits = limits;
    }

    @Override
    public String name() {
        return "set";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(INTEGERS, PACKED, HASHED);
    }

    @Override
    public SetValue newView(Entry handle) {
        return new SetValue(handle, limits);
    }

    @Override
    public SetValue open(Entry entry) {
        return SetValue.of(entry);
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(RDB_PLAIN, RDB_INTSET, RDB_LISTPACK);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return RDB_PLAIN;
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        ElementSource members = switch (rdbCode) {
            case RDB_INTSET -> PackedReader.intset(input.readString())::next;
            case RDB_LISTPACK -> PackedReader.listpack(input.readString())::next;
            default -> ElementSource.counted(input, input.readCount());
        };
        SetValue set = open(keyspace.draft(INTEGERS));
        for (Bytes member = members.next(); member != null; member = members.next()) {
            RdbException.require(set.add(member), "a set has a member twice");
        }
        return set.entry();
    }
}
