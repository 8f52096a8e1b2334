package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A hash: in order of insertion while it is small, then ordered by the fields' hashes. */
public final class HashValue extends CollectionValue {
    private final EncodingLimits limits;
    private boolean packed;

    HashValue(Entry entry, EncodingLimits limits) {
        super(entry);
        this.limits = limits;
    }

    /** The value of an entry of this type. */
    public static HashValue of(Entry entry) {
        return entry.view(HashValue.class).open();
    }

    private HashValue open() {
        packed = entry.encoding() == HashType.PACKED;
        tree = entry.tree(0, packed ? RecordLayout.NAME_VALUE : RecordLayout.INT_NAME_VALUE);
        return this;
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
        return packed ? tree.seekName(field) : tree.seek(entry.hashOf(field), field);
    }

    public @Nullable Bytes get(Bytes field) {
        return contains(field) ? tree.value() : null;
    }

    /** Returns whether the field is new. */
    public boolean put(Bytes field, Bytes value) {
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
        if (packed && size() > limits.hashEntries().getAsLong()) {
            unpack();
        }
        return true;
    }

    /** Returns whether there was such a field. */
    public boolean remove(Bytes field) {
        boolean found = contains(field);
        if (found) {
            tree.remove();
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
                : scanByHash(tree, cursor, count, () -> visitor.visit(element(), value()));
    }

    private void unpack() {
        List<Bytes> pairs = new ArrayList<>();
        for (boolean more = seek(0); more; more = next()) {
            pairs.add(element().copy());
            pairs.add(value().copy());
        }
        tree.clear();
        entry.setEncoding(HashType.HASHED);
        open();
        for (int i = 0; i < pairs.size(); i += 2) {
            put(pairs.get(i), pairs.get(i + 1));
        }
    }
}
