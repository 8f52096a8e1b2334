package io.baton.store.type.sortedset;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.number.Doubles;
import io.baton.store.value.CollectionType;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Describes sorted sets to the store. */
public final class SortedSetType extends CollectionType<SortedSetValue> {
    /** A tree ordered by score, and a second one that stays empty. A new sorted set starts with this. */
    public static final Encoding PACKED = Encoding.of("listpack", 2, 0);

    /** A tree ordered by score, and an index by the members' hashes. */
    public static final Encoding INDEXED = Encoding.of("skiplist", 2, 0);

    private static final int DIGEST_CODE = 3;

    private static final int RDB_TEXT_SCORES = 3;
    private static final int RDB_PLAIN = 5;
    private static final int RDB_ZIPLIST = 12;
    private static final int RDB_LISTPACK = 17;

    private final EncodingLimits limits;

    public SortedSetType(EncodingLimits limits) {
        super(DIGEST_CODE, "ZADD", 2);
        this.limits = limits;
    }

    @Override
    public String name() {
        return "zset";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(PACKED, INDEXED);
    }

    @Override
    public SortedSetValue newView(Entry handle) {
        return new SortedSetValue(handle, limits);
    }

    @Override
    public SortedSetValue open(Entry entry) {
        return SortedSetValue.of(entry);
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(RDB_TEXT_SCORES, RDB_PLAIN, RDB_ZIPLIST, RDB_LISTPACK);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return RDB_PLAIN;
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        SortedSetValue sortedSet = open(keyspace.draft(PACKED));
        switch (rdbCode) {
            case RDB_ZIPLIST -> loadPacked(PackedReader.ziplist(input.readString()), sortedSet);
            case RDB_LISTPACK -> loadPacked(PackedReader.listpack(input.readString()), sortedSet);
            default -> loadPlain(input, rdbCode == RDB_TEXT_SCORES, sortedSet);
        }
        return sortedSet.entry();
    }

    @Override
    protected void saveElement(SortedSetValue sortedSet, RdbBuffer out) {
        out.putString(sortedSet.element()).putLong(Double.doubleToRawLongBits(sortedSet.score()));
    }

    @Override
    protected void rewriteElement(SortedSetValue sortedSet, CommandOutput out) {
        out.word(Doubles.format(sortedSet.score())).word(sortedSet.element());
    }

    private static void loadPlain(RdbInput input, boolean hasTextScores, SortedSetValue sortedSet) throws IOException {
        long count = input.readCount();
        sortedSet.expect(count);
        for (long left = count; left > 0; left--) {
            Bytes member = input.readString();
            add(
                    sortedSet,
                    member,
                    hasTextScores ? readTextScore(input) : Double.longBitsToDouble(input.readInteger(Long.BYTES)));
        }
    }

    private static void loadPacked(PackedReader pairs, SortedSetValue sortedSet) throws RdbException {
        for (Bytes member = pairs.next(); member != null; member = pairs.next()) {
            add(sortedSet, member, Doubles.parseLeniently(pairs.nextRequired()));
        }
    }

    private static void add(SortedSetValue sortedSet, Bytes member, double score) throws RdbException {
        RdbException.require(!Double.isNaN(score), "a score is not a number");
        RdbException.require(Double.isNaN(sortedSet.put(member, score)), "a sorted set has a member twice");
    }

    private static double readTextScore(RdbInput input) throws IOException {
        int length = input.readByte();
        return switch (length) {
            case 253 -> Double.NaN;
            case 254 -> Double.POSITIVE_INFINITY;
            case 255 -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parseLeniently(input.readSecondRaw(length));
        };
    }
}
