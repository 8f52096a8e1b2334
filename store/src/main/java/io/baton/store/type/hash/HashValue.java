package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A hash: in order of insertion while it is small, then ordered by the fields' hashes. A field whose time has passed
 * is out of sight until it is removed.
 */
public final class HashValue extends CollectionValue {
    /** The latest that Redis can hold, in the year 4199. */
    public static final long LATEST_EXPIRY_MILLIS = (1L << 46) - 1;

    private static final int MAX_FIELDS_PER_EXPIRY = 256;
    private static final int MAX_BYTES_PER_EXPIRY = 64 * 1024;

    private final EncodingLimits limits;
    private final FieldDeadlines deadlines;
    private boolean packed;
    private boolean mayExpire;
    private long hiddenCount;
    /** The ranks of the hidden fields in the tree, in order; null until a seek needs them. */
    private long @Nullable [] hiddenRanks;

    HashValue(Entry entry, EncodingLimits limits) {
        super(entry);
        this.limits = limits;
        deadlines = new FieldDeadlines(entry);
    }

    /** The value of an entry of this type. */
    public static HashValue of(Entry entry) {
        return entry.view(HashValue.class).open();
    }

    private HashValue open() {
        Encoding encoding = entry.encoding();
        packed = encoding == HashType.PACKED || encoding == HashType.PACKED_EXPIRING;
        mayExpire = encoding == HashType.PACKED_EXPIRING || encoding == HashType.HASHED_EXPIRING;
        hiddenCount = mayExpire ? deadlines.countBefore(entry.fieldsHiddenBefore()) : 0;
        hiddenRanks = null;
        tree = entry.tree(0, packed ? RecordLayout.NAME_VALUE : RecordLayout.INT_NAME_VALUE);
        return this;
    }

    @Override
    public long size() {
        return tree.size() - hiddenCount;
    }

    @Override
    public boolean seek(long rank) {
        return hiddenCount == 0
                ? tree.seekRank(rank)
                : rank == 0 ? tree.seekFirst() && skipHidden() : tree.seekRank(rankInTree(rank));
    }

    @Override
    public boolean next() {
        return tree.next() && (hiddenCount == 0 || skipHidden());
    }

    /** The value at the cursor. */
    public Bytes value() {
        return tree.value();
    }

    @Override
    public Bytes detail() {
        return value();
    }

    public boolean contains(Bytes field) {
        return isStored(field) && !isHidden(field);
    }

    /** Of a field that it has: Unix time in milliseconds, or {@link Entry#NEVER}. */
    public long expiryOf(Bytes field) {
        return mayExpire ? deadlines.of(field) : Entry.NEVER;
    }

    /** For a field that it has. */
    public void setExpiry(Bytes field, long atMillis) {
        if (!mayExpire && atMillis != Entry.NEVER) {
            entry.widenTo(packed ? HashType.PACKED_EXPIRING : HashType.HASHED_EXPIRING);
            open();
        }
        if (mayExpire) {
            deadlines.set(field, atMillis == Entry.NEVER ? atMillis : Math.max(1, atMillis));
        }
    }

    /** {@link Entry#NEVER} if no field has an expiry time. */
    public long earliestExpiry() {
        return mayExpire ? deadlines.earliest() : Entry.NEVER;
    }

    public @Nullable Bytes get(Bytes field) {
        return contains(field) ? tree.value() : null;
    }

    /** Returns whether the field is new. It loses its expiry time. */
    public boolean put(Bytes field, Bytes value) {
        boolean isNew = update(field, value);
        setExpiry(field, Entry.NEVER);
        return isNew;
    }

    /** The same, but it keeps its expiry time. */
    public boolean update(Bytes field, Bytes value) {
        if (isHidden(field)) {
            entry.expireFields(() -> List.of(erase(field)));
            open();
        }
        if (packed
                && Math.max(field.length(), value.length()) > limits.hashValue().getAsLong()) {
            unpack();
        }
        int hash = packed ? 0 : entry.hashOf(field);
        if (packed ? tree.seekName(field) : tree.seek(hash, field)) {
            tree.setValue(value);
            return false;
        }
        tree.insert(hash, field, value);
        if (packed && tree.size() > limits.hashEntries().getAsLong()) {
            unpack();
        }
        return true;
    }

    /** Returns whether there was such a field. */
    public boolean remove(Bytes field) {
        boolean found = contains(field);
        if (found) {
            tree.remove();
            setExpiry(field, Entry.NEVER);
        }
        return found;
    }

    /** Leaves the compact encoding at once, if so many fields would outgrow it anyway. */
    public void expect(long fields) {
        if (packed && fields > limits.hashEntries().getAsLong()) {
            unpack();
        }
    }

    @Override
    public long scan(long cursor, long count, ElementVisitor visitor) {
        return packed
                ? super.scan(cursor, count, visitor)
                : scanByHash(tree, cursor, count, () -> {
                    if (!isHidden(element())) {
                        visitor.visit(element(), value());
                    }
                });
    }

    long storedCount() {
        return tree.size();
    }

    boolean hasOnlyExpiredFields(long nowMillis) {
        return deadlines.countBefore(nowMillis) == tree.size();
    }

    List<Bytes> removeExpiredFields(long nowMillis) {
        List<Bytes> removed = new ArrayList<>();
        long bytes = 0;
        for (long left = Math.min(MAX_FIELDS_PER_EXPIRY, deadlines.countBefore(nowMillis));
                left > 0 && bytes < MAX_BYTES_PER_EXPIRY;
                left--) {
            Bytes field = erase(deadlines.fieldAt(0).copy());
            removed.add(field);
            bytes += field.length();
        }
        return removed;
    }

    private Bytes erase(Bytes field) {
        isStored(field);
        tree.remove();
        deadlines.set(field, Entry.NEVER);
        return field;
    }

    private boolean isStored(Bytes field) {
        return packed ? tree.seekName(field) : tree.seek(entry.hashOf(field), field);
    }

    private boolean isHidden(Bytes field) {
        long atMillis = hiddenCount == 0 ? Entry.NEVER : deadlines.of(field);
        return atMillis != Entry.NEVER && atMillis < entry.fieldsHiddenBefore();
    }

    private boolean skipHidden() {
        boolean more = true;
        while (more && isHidden(element())) {
            more = tree.next();
        }
        return more;
    }

    private long rankInTree(long visibleRank) {
        long[] ranks = hiddenRanks;
        if (ranks == null) {
            ranks = LongStream.range(0, hiddenCount)
                    .map(nth -> isStored(deadlines.fieldAt(nth)) ? tree.rank() : 0)
                    .sorted()
                    .toArray();
            hiddenRanks = ranks;
        }
        // So many hidden fields come before it.
        int low = 0;
        for (int high = ranks.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (ranks[middle] - middle <= visibleRank) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return visibleRank + low;
    }

    private void unpack() {
        List<Bytes> pairs = new ArrayList<>();
        for (boolean more = tree.seekFirst(); more; more = tree.next()) {
            pairs.add(element().copy());
            pairs.add(value().copy());
        }
        tree.clear();
        entry.setEncoding(mayExpire ? HashType.HASHED_EXPIRING : HashType.HASHED);
        open();
        for (int i = 0; i < pairs.size(); i += 2) {
            isStored(pairs.get(i));
            tree.insert(entry.hashOf(pairs.get(i)), pairs.get(i), pairs.get(i + 1));
        }
    }
}
