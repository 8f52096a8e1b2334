package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.CollectionType;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Describes hashes to the store. */
public final class HashType extends CollectionType<HashValue> {
    /** One tree in order of insertion. A new hash starts with this. */
    public static final Encoding PACKED = Encoding.of("listpack", 1, 0);

    /** One tree, ordered by the fields' hashes. */
    static final Encoding HASHED = Encoding.of("hashtable", 1, 0);

    private static final int DIGEST_CODE = 4;

    private static final int RDB_PLAIN = 4;
    private static final int RDB_ZIPMAP = 9;
    private static final int RDB_ZIPLIST = 13;
    private static final int RDB_LISTPACK = 16;

    /** These are claimed so that the refusal can say what the dump holds. */
    private static final List<Integer> RDB_WITH_FIELD_EXPIRY = List.of(22, 23, 24, 25);

    private final EncodingLimits limits;

    public HashType(EncodingLimits limits) {
        super(DIGEST_CODE, "HMSET", 2);
        this.limits = limits;
    }

    @Override
    public String name() {
        return "hash";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(PACKED, HASHED);
    }

    @Override
    public HashValue newView(Entry handle) {
        return new HashValue(handle, limits);
    }

    @Override
    public HashValue open(Entry entry) {
        return HashValue.of(entry);
    }

    @Override
    public Set<Integer> rdbCodes() {
        Set<Integer> codes = new HashSet<>(RDB_WITH_FIELD_EXPIRY);
        codes.addAll(List.of(RDB_PLAIN, RDB_ZIPMAP, RDB_ZIPLIST, RDB_LISTPACK));
        return codes;
    }

    @Override
    public int rdbCodeOf(Entry entry) {
        return RDB_PLAIN;
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        HashValue hash = open(keyspace.draft(PACKED));
        switch (rdbCode) {
            case RDB_PLAIN -> loadPlain(input, hash);
            case RDB_ZIPMAP -> loadPacked(PackedReader.zipmap(input.readString()), hash);
            case RDB_ZIPLIST -> loadPacked(PackedReader.ziplist(input.readString()), hash);
            case RDB_LISTPACK -> loadPacked(PackedReader.listpack(input.readString()), hash);
            default -> throw RdbException.unsupported("a hash whose fields have expiry times");
        }
        return hash.entry();
    }

    @Override
    protected void saveElement(HashValue hash, RdbBuffer out) {
        out.putString(hash.element()).putString(hash.value());
    }

    @Override
    protected void rewriteElement(HashValue hash, CommandOutput out) {
        out.word(hash.element()).word(hash.value());
    }

    private static void loadPlain(RdbInput input, HashValue hash) throws IOException {
        long count = input.readCount();
        hash.expect(count);
        for (long left = count; left > 0; left--) {
            add(hash, input.readString(), input.readSecondString());
        }
    }

    private static void loadPacked(PackedReader pairs, HashValue hash) throws RdbException {
        for (Bytes field = pairs.next(); field != null; field = pairs.next()) {
            add(hash, field, pairs.nextRequired());
        }
    }

    private static void add(HashValue hash, Bytes field, Bytes value) throws RdbException {
        RdbException.require(hash.put(field, value), "a hash has a field twice");
    }
}
