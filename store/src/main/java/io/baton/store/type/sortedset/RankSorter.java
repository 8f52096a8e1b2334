package io.baton.store.type.sortedset;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.nio.ByteBuffer;

/**
 * Sorts a collection's ranks off the heap, in a draft: by a number, then by a text, and where both are equal, by rank,
 * whichever the direction.
 */
public final class RankSorter {
    private final Tree tree;
    private final boolean descending;

    public RankSorter(Keyspace keyspace, boolean descending) {
        this.tree = keyspace.draft(SortedSetType.PACKED).tree(0, RecordLayout.LONG_NAME);
        this.descending = descending;
    }

    public long size() {
        return tree.size();
    }

    public void add(long rank, double number, Bytes text) {
        // Two zeros end the text, and a zero within it is followed by a one, so a text sorts before its extensions.
        ByteBuffer name = ByteBuffer.allocate(Math.toIntExact(2L * text.length() + Short.BYTES + Long.BYTES));
        for (int i = 0; i < text.length(); i++) {
            name.put(text.at(i));
            if (text.at(i) == 0) {
                name.put((byte) 1);
            }
        }
        name.putShort((short) 0).putLong(descending ? ~rank : rank);
        Bytes record = Bytes.wrap(name.array(), 0, name.position());
        tree.seek(SortedSetValue.keyOf(number), record);
        tree.insert(SortedSetValue.keyOf(number), record, Bytes.EMPTY);
    }

    /** The rank that has come to this place. */
    public long rankAt(long place) {
        tree.seekRank(descending ? size() - 1 - place : place);
        Bytes name = tree.name();
        long stored = ByteBuffer.wrap(name.array()).getLong(name.offset() + name.length() - Long.BYTES);
        return descending ? ~stored : stored;
    }
}
