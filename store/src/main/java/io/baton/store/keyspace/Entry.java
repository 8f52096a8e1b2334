package io.baton.store.keyspace;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A handle on one key and its value, good until the command ends, or until the key is deleted, overwritten or given an
 * expiry time through another handle. Every change made through it is announced first, to observers and snapshots.
 */
public final class Entry {
    /** The expiry time of a key that has none. */
    public static final long NEVER = -1;

    private final ScratchBuffer keys = new ScratchBuffer();
    private final @Nullable Tree[] trees;
    private final @Nullable Object[] views;
    private final ValueType[] typeByEncoding;
    private final int[] typeIndexByEncoding;
    private final StringValue string = new StringValue(this);
    private final AccessClock accessClock;
    private KeyTable table;

    /** Null for a draft or a snapshot's copy, which are in no index. */
    private @Nullable Database database;

    private long address;
    private long hash;
    private boolean announced;

    Entry(KeyTable table, AccessClock accessClock) {
        this.table = table;
        this.accessClock = accessClock;
        ValueTypes types = table.entries.types;
        typeByEncoding = types.typeByEncoding;
        typeIndexByEncoding = types.typeIndexByEncoding;
        trees = new Tree[types.maxTrees()];
        views = new Object[types.count()];
    }

    Entry bind(@Nullable Database owner, KeyTable ownerTable, long entry, long keyHash) {
        database = owner;
        table = ownerTable;
        address = entry;
        hash = keyHash;
        announced = false;
        return this;
    }

    public Database database() {
        return requireNonNull(database, "the entry is in no database");
    }

    /** Borrowed until this is called again. */
    public Bytes key() {
        return entries().key(address, keys);
    }

    public ValueType type() {
        return typeByEncoding[entries().encodingNumber(address)];
    }

    /** The name that {@code OBJECT ENCODING} reports. */
    public String encodingName() {
        return type().encodingName(this);
    }

    /** Whether the value is one that no key may be left with, as a list without elements is. */
    public boolean isUnfilled() {
        return type().isUnfilled(this);
    }

    public Encoding encoding() {
        return entries().encoding(address);
    }

    /** Unix time in milliseconds, or {@link #NEVER}. */
    public long expiresAt() {
        return entries().expiresAt(address);
    }

    public void setExpiry(long atMillis) {
        announceChange();
        address = table.setExpiry(hash, address, atMillis, database().setsLocalExpiry());
    }

    public long idleSeconds() {
        return accessClock.idleSeconds(entries().access(address));
    }

    public int frequency() {
        return accessClock.frequency(entries().access(address));
    }

    /** Takes whichever of the two the clock keeps; a negative one is unknown. */
    public void restoreAccess(long idleSeconds, int frequency) {
        if (accessClock.countsFrequency() && frequency >= 0) {
            entries().setAccess(address, accessClock.withFrequency(frequency));
        } else if (!accessClock.countsFrequency() && idleSeconds >= 0) {
            entries().setAccess(address, accessClock.withIdleSeconds(idleSeconds));
        }
    }

    /** For a key that takes over another's value under a new name. */
    void inheritAccess(Entry source) {
        entries().setAccess(address, entries().access(source.address));
    }

    /** Exact for a small value, estimated from a sample for a large one. */
    public long memoryBytes() {
        long bytes = table.dataset.arena.capacity(address);
        for (int i = 0; i < encoding().trees; i++) {
            bytes += nodes().estimateBytes(entries().word(address, i));
        }
        return bytes;
    }

    /** The value of a key of type string. */
    public StringValue string() {
        return string;
    }

    /** The cursor in one of the value's trees, at no position. Each call resets the same cursor. */
    public Tree tree(int index, RecordLayout layout) {
        Objects.checkIndex(index, encoding().trees);
        Tree tree = trees[index];
        if (tree == null) {
            tree = newCursor(index, layout);
            trees[index] = tree;
        }
        return tree.reset(layout);
    }

    /** A further cursor in a tree, which any change through another makes stale. */
    public Tree newCursor(int index, RecordLayout layout) {
        return new Tree(new TreeRoot(index), layout);
    }

    public long number(int index) {
        return entries().word(address, encoding().trees + Objects.checkIndex(index, encoding().numbers));
    }

    public void setNumber(int index, long value) {
        announceChange();
        entries().setWord(address, encoding().trees + Objects.checkIndex(index, encoding().numbers), value);
    }

    /** Switches to another encoding of the same type. The caller rebuilds the trees. */
    public void setEncoding(Encoding encoding) {
        boolean isSameType = typeByEncoding[entries().types.numberOf(encoding)].equals(type());
        if (!isSameType || encoding.trees != encoding().trees || encoding.numbers != encoding().numbers) {
            throw new IllegalArgumentException(encoding() + " cannot become " + encoding);
        }
        announceChange();
        entries().setEncoding(address, encoding);
    }

    /** Switches to an encoding of the same type that has more trees. Those that it had stay, and its numbers are lost. */
    public void widenTo(Encoding encoding) {
        announceChange();
        EntryBlocks entries = entries();
        long expiresAt = expiresAt();
        boolean local = entries.expiresLocally(address);
        int kept = encoding().trees;
        long wider = entries.create(key(), encoding, encoding.payloadBytes(), expiresAt != NEVER);
        for (int i = 0; i < encoding.trees + encoding.numbers; i++) {
            entries.setWord(wider, i, i < kept ? entries.word(address, i) : Arena.NULL);
        }
        for (int i = 0; i < kept; i++) {
            entries.setWord(address, i, Arena.NULL);
        }
        moveTo(wider);
        if (expiresAt != NEVER) {
            address = table.setExpiry(hash, address, expiresAt, local);
        }
    }

    /** Has the keyspace come back for the value's expired fields after this time; zero for never. */
    public void setFieldDeadline(long atMillis) {
        announceChange();
        if (database == null) {
            entries().setFieldDeadline(address, atMillis);
        } else {
            table.setFieldDeadline(address, atMillis);
        }
    }

    /** The fields that expire before this time must be kept out of sight; zero if none. */
    public long fieldsHiddenBefore() {
        return database == null || database.keyspace().expiry() == ExpiryPolicy.IGNORE
                ? 0
                : database.keyspace().nowMillis();
    }

    /** Runs a removal of fields whose time has passed, which returns their names. It counts as expiry, not as a change. */
    public void expireFields(Supplier<List<Bytes>> removal) {
        boolean wasAnnounced = announced;
        table.beforeChange(address);
        announced = true;
        try {
            List<Bytes> fields = removal.get();
            database().keyspace().counts().expiredFields += fields.size();
            database().keyspace().announceExpired(this, fields, isUnfilled());
        } finally {
            announced = wasAnnounced;
        }
    }

    /** A seeded hash, for trees that are ordered by one. */
    public int hashOf(Bytes element) {
        return (int) ByteComparison.hash(table.dataset.elementHasher, element);
    }

    /**
     * The object through which the value's type reads and changes it. Each handle makes it once, and handles are
     * reused, so this allocates nothing.
     */
    public <V> V view(Class<V> viewClass) {
        int slot = typeIndexByEncoding[entries().encodingNumber(address)];
        Object view = views[slot];
        if (view == null) {
            view = type().newView(this);
            views[slot] = view;
        }
        return viewClass.cast(view);
    }

    /** The one point that every change to a key passes. */
    void announceChange() {
        if (!announced && database != null) {
            table.beforeChange(address);
            database.keyspace().announceChange(this);
            announced = true;
        }
    }

    /**
     * Replaces the value with an undefined one of this shape, keeping the key and its place. The old value stays intact
     * if there is no memory for the new one.
     */
    void reshape(Encoding encoding, int payloadLength, long expiresAt) {
        announceChange();
        if (database != null) {
            table.setFieldDeadline(address, 0);
        }
        EntryBlocks entries = entries();
        boolean local = expiresAt == expiresAt()
                ? entries.expiresLocally(address)
                : database().setsLocalExpiry();
        if (expiresAt == expiresAt() && entries.payloadLength(address) == payloadLength) {
            entries.releaseTrees(address);
            entries.setEncoding(address, encoding);
        } else if (entries.suits(address, payloadLength, expiresAt != NEVER)) {
            table.setExpiry(hash, address, NEVER, false);
            entries.releaseTrees(address);
            entries.reshape(address, encoding, payloadLength);
        } else {
            moveTo(entries.create(key(), encoding, payloadLength, expiresAt != NEVER));
        }
        clearTrees();
        if (expiresAt != expiresAt()) {
            address = table.setExpiry(hash, address, expiresAt, local);
        }
    }

    void clearTrees() {
        Encoding encoding = encoding();
        for (int i = encoding.trees + encoding.numbers - 1; i >= 0; i--) {
            entries().setWord(address, i, Arena.NULL);
        }
    }

    long address() {
        return address;
    }

    long hash() {
        return hash;
    }

    EntryBlocks entries() {
        return table.entries;
    }

    TreeNodes nodes() {
        return table.dataset.nodes;
    }

    private void moveTo(long replacement) {
        entries().setAccess(replacement, entries().access(address));
        if (database == null) {
            entries().free(address);
        } else {
            table.install(hash, address, replacement);
        }
        address = replacement;
    }

    private final class TreeRoot implements RootReference {
        private final int index;

        TreeRoot(int index) {
            this.index = index;
        }

        @Override
        public TreeNodes nodes() {
            return Entry.this.nodes();
        }

        @Override
        public long get() {
            return entries().word(address, index);
        }

        @Override
        public void set(long node) {
            entries().setWord(address, index, node);
        }

        @Override
        public void beforeChange() {
            announceChange();
        }
    }
}
