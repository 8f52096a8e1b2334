package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Tree;

/** A tree of a stream's that is ordered by id: the milliseconds are the key, and the sequence number is the name. */
final class IdTree {
    private final Tree tree;

    IdTree(Tree tree) {
        this.tree = tree;
    }

    Tree tree() {
        return tree;
    }

    /** Goes to the first record that is not before the id, and returns whether it has the id. */
    boolean seek(StreamId id) {
        return tree.seek(keyOf(id), nameOf(id));
    }

    /** Goes to the last record that is not after the id, if there is one. */
    boolean seekFloor(StreamId id) {
        return seek(id) || tree.previous();
    }

    long countBefore(StreamId id) {
        seek(id);
        return tree.rank();
    }

    StreamId id() {
        Bytes name = tree.name();
        long sequence = 0;
        for (int i = 1; i < name.length(); i++) {
            sequence = sequence << Byte.SIZE | (name.at(i) & 0xFF);
        }
        return new StreamId(tree.key() ^ Long.MIN_VALUE, sequence);
    }

    /** The id must be after all others. */
    void append(StreamId id, Bytes value) {
        tree.seekEnd();
        tree.insert(keyOf(id), nameOf(id), value);
    }

    /** Returns false, and changes nothing, if the id is there already. */
    boolean insert(StreamId id, Bytes value) {
        boolean isNew = !seek(id);
        if (isNew) {
            tree.insert(keyOf(id), nameOf(id), value);
        }
        return isNew;
    }

    private static long keyOf(StreamId id) {
        return id.millis() ^ Long.MIN_VALUE;
    }

    /** The number of significant bytes, then those: short for the usual small numbers, and still in order. */
    private static Bytes nameOf(StreamId id) {
        int length = Long.BYTES - Long.numberOfLeadingZeros(id.sequence()) / Byte.SIZE;
        byte[] name = new byte[1 + length];
        name[0] = (byte) length;
        for (int i = 0; i < length; i++) {
            name[length - i] = (byte) (id.sequence() >>> (Byte.SIZE * i));
        }
        return Bytes.wrap(name);
    }
}
