package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.Digest;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiringFields;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.CollectionType;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Describes hashes to the store. */
public final class HashType extends CollectionType<HashValue> implements ExpiringFields {
    /** One tree in order of insertion. A new hash starts with this. */
    public static final Encoding PACKED = Encoding.of("listpack", 1, 0);

    /** One tree, ordered by the fields' hashes. */
    static final Encoding HASHED = Encoding.of("hashtable", 1, 0);

    // The same two, with the trees of FieldDeadlines.
    static final Encoding PACKED_EXPIRING = Encoding.withExpiringFields("listpackex", 3);
    static final Encoding HASHED_EXPIRING = Encoding.withExpiringFields("hashtable", 3);

    private static final int DIGEST_CODE = 4;
    private static final Bytes DIGEST_OF_EXPIRY = Bytes.of("!!hexpire!!");

    private static final int RDB_PLAIN = 4;
    private static final int RDB_ZIPMAP = 9;
    private static final int RDB_ZIPLIST = 13;
    private static final int RDB_LISTPACK = 16;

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
        return List.of(PACKED, HASHED, PACKED_EXPIRING, HASHED_EXPIRING);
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
        Set<Integer> codes = new HashSet<>(ExpiringHashFormat.CODES);
        codes.addAll(List.of(RDB_PLAIN, RDB_ZIPMAP, RDB_ZIPLIST, RDB_LISTPACK));
        return codes;
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return needsNewerFormat(entry) ? ExpiringHashFormat.codeIn(dialect) : RDB_PLAIN;
    }

    @Override
    public boolean needsNewerFormat(Entry entry) {
        return open(entry).earliestExpiry() != Entry.NEVER;
    }

    @Override
    public @Nullable UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect) {
        return needsNewerFormat(entry)
                ? ExpiringHashFormat.save(open(entry), out, dialect)
                : super.save(entry, out, dialect);
    }

    @Override
    public void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan) {
        var deadlines = new FieldDeadlines(entry);
        plan.prepend(needsNewerFormat(entry) ? deadlines.count() : 0, (rank, later) -> {
            Bytes field = deadlines.fieldAt(rank);
            later.command("HPEXPIREAT", key, deadlines.of(field), "FIELDS", 1, field);
        });
        super.rewrite(key, entry, out, plan);
    }

    @Override
    public long fieldCount(Entry entry) {
        return open(entry).storedCount();
    }

    @Override
    public boolean hasOnlyExpiredFields(Entry entry, long nowMillis) {
        return open(entry).hasOnlyExpiredFields(nowMillis);
    }

    @Override
    public List<Bytes> removeExpiredFields(Entry entry, long nowMillis) {
        return open(entry).removeExpiredFields(nowMillis);
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        HashValue hash = open(keyspace.draft(PACKED));
        switch (rdbCode) {
            case RDB_PLAIN -> loadPlain(input, hash);
            case RDB_ZIPMAP -> loadPacked(PackedReader.zipmap(input.readString()), hash);
            case RDB_ZIPLIST -> loadPacked(PackedReader.ziplist(input.readString()), hash);
            case RDB_LISTPACK -> loadPacked(PackedReader.listpack(input.readString()), hash);
            default -> ExpiringHashFormat.load(rdbCode, input, hash);
        }
        return hash.entry();
    }

    @Override
    protected void digestElement(HashValue hash, Digest digest) {
        Digest field = digest.newPart().chain(hash.element()).chain(hash.value());
        digest.combine(
                (hash.expiryOf(hash.element()) == Entry.NEVER ? field : field.combine(DIGEST_OF_EXPIRY)).bytes());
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

    static void add(HashValue hash, Bytes field, Bytes value) throws RdbException {
        RdbException.require(hash.put(field, value), "a hash has a field twice");
    }
}
