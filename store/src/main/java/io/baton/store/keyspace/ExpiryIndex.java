package io.baton.store.keyspace;

import io.baton.protocol.Bytes;

/**
 * Entries in the order in which they expire. A record's key holds the time and the low bits of the entry's address,
 * because many keys share a millisecond and a tree compares keys faster than names. Its name holds the high bits.
 */
final class ExpiryIndex {
    private static final int LOW_BITS = 20;
    private static final int LOW_MASK = (1 << LOW_BITS) - 1;
    private static final int NAME_BYTES = 3;
    /** In the year 2248. Later times come last, in no order. */
    private static final long LAST_MILLIS = Long.MAX_VALUE >> LOW_BITS;

    private final Tree tree;
    private final Bytes name = Bytes.wrap(new byte[NAME_BYTES]);

    ExpiryIndex(TreeNodes nodes) {
        this.tree = new Tree(new OwnRoot(nodes), RecordLayout.LONG_NAME);
    }

    static boolean haveSamePlace(long oneMillis, long otherMillis) {
        return keyOf(oneMillis, 0) == keyOf(otherMillis, 0);
    }

    boolean isEmpty() {
        return tree.isEmpty();
    }

    long size() {
        return tree.size();
    }

    void add(long atMillis, long entry) {
        tree.seek(keyOf(atMillis, entry), nameOf(entry));
        tree.insert(keyOf(atMillis, entry), name, Bytes.EMPTY);
    }

    void remove(long atMillis, long entry) {
        if (!tree.seek(keyOf(atMillis, entry), nameOf(entry))) {
            throw new IllegalStateException("the entry has no deadline");
        }
        tree.remove();
    }

    /** The entry with the nth soonest deadline, or {@link Arena#NULL}. */
    long entryAt(long rank) {
        if (!tree.seekRank(rank)) {
            return Arena.NULL;
        }
        Bytes found = tree.name();
        long high = 0;
        for (int i = 0; i < NAME_BYTES; i++) {
            high = high << Byte.SIZE | (found.at(i) & 0xFF);
        }
        return (high << LOW_BITS | (tree.key() & LOW_MASK)) << Arena.ALIGNMENT_BITS;
    }

    long countBefore(long atMillis) {
        tree.seek(keyOf(atMillis, 0), Bytes.EMPTY);
        return tree.rank();
    }

    Tree tree() {
        return tree;
    }

    private static long keyOf(long atMillis, long entry) {
        return Math.max(0, Math.min(atMillis, LAST_MILLIS)) << LOW_BITS | (entry >>> Arena.ALIGNMENT_BITS & LOW_MASK);
    }

    private Bytes nameOf(long entry) {
        for (int i = 0; i < NAME_BYTES; i++) {
            name.array()[i] = (byte) (entry >>> (Arena.ALIGNMENT_BITS + LOW_BITS + Byte.SIZE * (NAME_BYTES - 1 - i)));
        }
        return name;
    }
}
