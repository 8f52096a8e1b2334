package io.baton.store.type.sortedset;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import io.baton.store.number.Doubles;
import io.baton.store.number.ShortestDouble;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.nio.ByteBuffer;

/** A sorted set: members ordered by score, and once it is no longer small, their scores ordered by the members' hashes. */
public final class SortedSetValue extends CollectionValue {
    private final EncodingLimits limits;
    private final ByteBuffer scoreBuffer = ByteBuffer.allocate(Double.BYTES);
    private final Bytes scoreBytes = Bytes.wrap(scoreBuffer.array());
    private Tree index;
    private boolean packed;

    SortedSetValue(Entry entry, EncodingLimits limits) {
        super(entry);
        this.limits = limits;
        index = entry.tree(1, RecordLayout.INT_NAME_VALUE);
    }

    /** The value of an entry of this type. */
    public static SortedSetValue of(Entry entry) {
        return entry.view(SortedSetValue.class).open();
    }

    private SortedSetValue open() {
        packed = entry.encoding() == SortedSetType.PACKED;
        tree = entry.tree(0, RecordLayout.LONG_NAME);
        index = entry.tree(1, RecordLayout.INT_NAME_VALUE);
        return this;
    }

    /** The score at the cursor. */
    public double score() {
        // The tree by score does not tell 0 from -0. The index keeps the sign, because Redis's large encoding keeps it
        // too.
        return tree.key() == 0 && !packed ? scoreOf(tree.name()) : scoreOfKey(tree.key());
    }

    @Override
    public Bytes detail() {
        return spell(score());
    }

    /** NaN if there is no such member. */
    public double scoreOf(Bytes member) {
        if (packed) {
            return tree.seekName(member) ? scoreOfKey(tree.key()) : Double.NaN;
        }
        return index.seek(entry.hashOf(member), member) ? indexedScore() : Double.NaN;
    }

    /** -1 if there is no such member. */
    public long rankOf(Bytes member) {
        double score = scoreOf(member);
        return !Double.isNaN(score) && tree.seek(keyOf(score), member) ? tree.rank() : -1;
    }

    /** Returns the score that the member had, or NaN if it is new. */
    public double put(Bytes member, double score) {
        double old = scoreOf(member);
        if (old == score) {
            return old;
        }
        if (Double.isNaN(old)
                && packed
                && (size() >= limits.zsetEntries().getAsLong()
                        || member.length() > limits.zsetValue().getAsLong())) {
            buildIndex();
            scoreOf(member);
        }
        if (!packed && Double.isNaN(old)) {
            index.insert(entry.hashOf(member), member, encode(score));
        } else if (!packed) {
            index.setValue(encode(score));
        }
        if (!Double.isNaN(old)) {
            removeFromOrder(member, old);
        }
        tree.seek(keyOf(score), member);
        tree.insert(keyOf(score), member, Bytes.EMPTY);
        return old;
    }

    /** Returns whether there was such a member. */
    public boolean remove(Bytes member) {
        double score = scoreOf(member);
        if (Double.isNaN(score)) {
            return false;
        }
        if (!packed) {
            index.remove();
        }
        removeFromOrder(member, score);
        return true;
    }

    public void removeRange(long firstRank, long count) {
        if (count >= size() && firstRank == 0) {
            index.clear();
        } else if (!packed) {
            seek(firstRank);
            for (long i = 0; i < count; i++, next()) {
                scoreOf(element());
                index.remove();
            }
        }
        tree.removeRange(firstRank, count);
    }

    /** The number of members below the score, or at most at it. */
    public long countBelow(double score, boolean orEqual) {
        tree.seek(keyOf(score) + (orEqual ? 1 : 0), Bytes.EMPTY);
        return tree.rank();
    }

    /** The number of members before this one, or up to it. It means something only where all scores are equal. */
    public long countBefore(Bytes member, boolean orEqual) {
        boolean found = seek(0) && tree.seek(tree.key(), member);
        return tree.rank() + (found && orEqual ? 1 : 0);
    }

    /** Whether it has the compact encoding, and not all its scores are equal. Moves the cursor. */
    public boolean isSmallWithMixedScores() {
        if (!packed || !seek(0)) {
            return false;
        }
        long lowest = tree.key();
        return seek(size() - 1) && tree.key() != lowest;
    }

    /** Leaves the compact encoding at once, if so many members would outgrow it anyway. */
    public void expect(long members) {
        if (packed && members > limits.zsetEntries().getAsLong()) {
            buildIndex();
        }
    }

    /** Drops the index of a result that has turned out small. */
    public void packIfSmall() {
        boolean small = !packed && size() <= limits.zsetEntries().getAsLong();
        for (boolean more = seek(0); more && small; more = next()) {
            small = element().length() <= limits.zsetValue().getAsLong();
        }
        if (small) {
            index.clear();
            entry.setEncoding(SortedSetType.PACKED);
            packed = true;
        }
    }

    @Override
    public long scan(long cursor, long count, ElementVisitor visitor) {
        return packed
                ? super.scan(cursor, count, visitor)
                : scanByHash(
                        index,
                        cursor,
                        count,
                        () -> visitor.visit(index.name(), Bytes.of(Doubles.format(indexedScore()))));
    }

    private void removeFromOrder(Bytes member, double score) {
        tree.seek(keyOf(score), member);
        tree.remove();
    }

    private void buildIndex() {
        entry.setEncoding(SortedSetType.INDEXED);
        packed = false;
        for (boolean more = seek(0); more; more = next()) {
            int hash = entry.hashOf(element());
            index.seek(hash, element());
            index.insert(hash, element(), encode(scoreOfKey(tree.key())));
        }
    }

    private double indexedScore() {
        Bytes stored = index.value();
        return scoreBuffer.put(0, stored.array(), stored.offset(), Double.BYTES).getDouble(0);
    }

    private Bytes encode(double score) {
        scoreBuffer.putDouble(0, score);
        return scoreBytes;
    }

    /** A long that sorts as the score does. */
    static long keyOf(double score) {
        long bits = Double.doubleToRawLongBits(Math.abs(score));
        return score < 0 ? -bits : bits;
    }

    private static double scoreOfKey(long key) {
        double magnitude = Double.longBitsToDouble(Math.abs(key));
        return key < 0 ? -magnitude : magnitude;
    }

    @Override
    public Bytes detailForDigest() {
        return limits.newerForms() == null ? detail() : Bytes.of(ShortestDouble.formatForDigest(score()));
    }

    private Bytes spell(double score) {
        return Bytes.of(limits.newerForms() == null ? Doubles.format(score) : ShortestDouble.format(score));
    }
}
