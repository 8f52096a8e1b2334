package io.baton.store.value;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A value that is a sequence of elements with a cursor, as lists, hashes, sets and sorted sets are. Any method may move
 * the cursor, and bytes that are read are borrowed until the next read.
 */
public abstract class CollectionValue {
    /** Takes an element, with its value or score if it has one. */
    public interface ElementVisitor {
        void visit(Bytes element, @Nullable Bytes detail);
    }

    protected final Entry entry;
    protected Tree tree;

    protected CollectionValue(Entry entry) {
        this.entry = entry;
        tree = entry.tree(0, RecordLayout.NAME);
    }

    public Entry entry() {
        return entry;
    }

    public long size() {
        return tree.size();
    }

    public boolean isEmpty() {
        return tree.isEmpty();
    }

    /** Returns false past the last element. */
    public boolean seek(long rank) {
        return tree.seekRank(rank);
    }

    /** Goes to an element at random, of a collection that is not empty. */
    public boolean seekAny(RandomGenerator random) {
        return seek(random.nextLong(size()));
    }

    public boolean next() {
        return tree.next();
    }

    public boolean previous() {
        return tree.previous();
    }

    /** The element, field or member at the cursor. */
    public Bytes element() {
        return tree.name();
    }

    /** Writes {@link #element} as a bulk string. */
    public void writeElement(RespWriter reply) {
        tree.writeName(reply);
    }

    /** The value or score at the cursor, for the types that have one. */
    public @Nullable Bytes detail() {
        return null;
    }

    /** Visits about {@code count} elements, or all of a compact collection, and returns the next cursor or 0. */
    public long scan(long cursor, long count, ElementVisitor visitor) {
        for (boolean more = seek(0); more; more = next()) {
            visitor.visit(element(), detail());
        }
        return 0;
    }

    /** In a tree that is ordered by hash, the hash is a cursor that no change disturbs. */
    protected static long scanByHash(Tree byHash, long cursor, long count, Runnable visit) {
        byHash.seek((cursor & 0xFFFF_FFFFL) + Integer.MIN_VALUE, Bytes.EMPTY);
        long lastHash = 0;
        for (long visited = 0; byHash.hasRecord(); visited++) {
            if (visited >= count && byHash.key() != lastHash) {
                return byHash.key() - Integer.MIN_VALUE;
            }
            lastHash = byHash.key();
            visit.run();
            byHash.next();
        }
        return 0;
    }

    public @Nullable Bytes detailForDigest() {
        return detail();
    }
}
