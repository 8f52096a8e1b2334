package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/**
 * Records, off the heap, which holders have an interest in which names: clients in channels, say. A name lies in a
 * numbered space, and has an id for as long as anybody holds it. Ids rise with time. Holders are not negative.
 */
public final class NameRegistry {
    /** The id of no name. It is below all others. */
    public static final long NONE = 0;
    /** Roughly what one holder's interest in one name takes, beside the name. */
    public static final int BYTES_PER_INTEREST = 96;

    private final Arena arena = new Arena();
    private final TreeNodes nodes = new TreeNodes(arena);
    private final Hasher64 hasher;
    /** By id: the name and its space. Each of the other trees holds pairs of numbers, as its name says. */
    private final Tree names = newTree(RecordLayout.LONG_NAME_VALUE);

    private final Tree idsByHash = newTree(RecordLayout.LONG_NAME);
    private final Tree holdersById = newTree(RecordLayout.LONG_NAME);
    private final Tree idsByHolder = newTree(RecordLayout.LONG_NAME);
    private final ByteBuffer number = ByteBuffer.allocate(Long.BYTES);
    private final Bytes numberBytes = Bytes.wrap(number.array());
    private long lastId = NONE;

    NameRegistry(long seed) {
        hasher = Hashing.komihash5_0(seed);
    }

    public boolean isEmpty() {
        return names.isEmpty();
    }

    public long nameCount() {
        return names.size();
    }

    public long interestCount() {
        return holdersById.size();
    }

    public long usedBytes() {
        return arena.usedBytes();
    }

    /** The name's id, or {@link #NONE}. */
    public long find(int space, Bytes name) {
        if (isEmpty()) {
            return NONE;
        }
        long hash = hash(space, name);
        for (idsByHash.seek(hash, Bytes.EMPTY); isAt(idsByHash, hash); idsByHash.next()) {
            long id = decode(idsByHash.name());
            if (names.seek(id, name) && decode(names.value()) == space) {
                return id;
            }
        }
        return NONE;
    }

    /** Returns whether the holder's interest is new. */
    public boolean add(int space, Bytes name, long holder) {
        long id = find(space, name);
        if (id == NONE) {
            id = ++lastId;
            names.seekEnd();
            names.insert(id, name, encode(space));
            insert(idsByHash, hash(space, name), id);
        }
        return insert(holdersById, id, holder) && insert(idsByHolder, holder, id);
    }

    public boolean holds(long holder, long id) {
        return holdersById.seek(id, encode(holder));
    }

    /** Returns whether the holder had that interest. */
    public boolean remove(long id, long holder) {
        if (!holds(holder, id)) {
            return false;
        }
        holdersById.remove();
        delete(idsByHolder, holder, id);
        if (firstHolder(id) < 0) {
            delete(idsByHash, hash(space(id), name(id)), id);
            names.remove();
            arena.releaseLargeBlocks();
        }
        return true;
    }

    /** Borrowed until the next call of any method. */
    public Bytes name(long id) {
        names.seek(id, Bytes.EMPTY);
        return names.name();
    }

    public int space(long id) {
        names.seek(id, Bytes.EMPTY);
        return (int) decode(names.value());
    }

    /** The oldest name after this id, or {@link #NONE}. */
    public long nextName(long id) {
        names.seek(id + 1, Bytes.EMPTY);
        return names.hasRecord() ? names.key() : NONE;
    }

    /** The holder's oldest name after this id, or {@link #NONE}. */
    public long nextNameOf(long holder, long id) {
        idsByHolder.seek(holder, encode(id + 1));
        return isAt(idsByHolder, holder) ? decode(idsByHolder.name()) : NONE;
    }

    /** The name's lowest holder, or -1. */
    public long firstHolder(long id) {
        holdersById.seek(id, Bytes.EMPTY);
        return isAt(holdersById, id) ? decode(holdersById.name()) : -1;
    }

    /** Lends each name with its id, oldest first. The visitor may only ask for that name's holders. */
    public void forEachName(ObjLongConsumer<Bytes> visitor) {
        for (boolean more = names.seekFirst(); more; more = names.next()) {
            visitor.accept(names.name(), names.key());
        }
    }

    /** The visitor must not use this registry. */
    public void forEachHolder(long id, LongConsumer visitor) {
        for (holdersById.seek(id, Bytes.EMPTY); isAt(holdersById, id); holdersById.next()) {
            visitor.accept(decode(holdersById.name()));
        }
    }

    public long holderCount(long id) {
        return count(holdersById, id);
    }

    public long nameCountOf(long holder) {
        return count(idsByHolder, holder);
    }

    /** Forgets everything, and gives all memory back. */
    public void clear() {
        List.of(names, idsByHash, holdersById, idsByHolder).forEach(Tree::clear);
        boolean more = true;
        while (more) {
            more = nodes.reclaimSome();
        }
        arena.releaseLargeBlocks();
        arena.drainSparseSlabs();
    }

    private long hash(int space, Bytes name) {
        return ByteComparison.hash(hasher, name) + space;
    }

    private boolean insert(Tree pairs, long first, long second) {
        boolean isNew = !pairs.seek(first, encode(second));
        if (isNew) {
            pairs.insert(first, numberBytes, Bytes.EMPTY);
        }
        return isNew;
    }

    private void delete(Tree pairs, long first, long second) {
        pairs.seek(first, encode(second));
        pairs.remove();
    }

    private static long count(Tree pairs, long first) {
        pairs.seek(first, Bytes.EMPTY);
        long before = pairs.rank();
        pairs.seek(first + 1, Bytes.EMPTY);
        return pairs.rank() - before;
    }

    private static boolean isAt(Tree pairs, long first) {
        return pairs.hasRecord() && pairs.key() == first;
    }

    /** Big-endian, so that the bytes sort as the numbers do. Borrowed until the next call. */
    private Bytes encode(long value) {
        number.putLong(0, value);
        return numberBytes;
    }

    private long decode(Bytes encoded) {
        encoded.copyTo(number, 0);
        return number.getLong(0);
    }

    private Tree newTree(RecordLayout layout) {
        return new Tree(new OwnRoot(nodes), layout);
    }
}
