package io.baton.store.type.list;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.CollectionValue;
import java.util.stream.LongStream;

/** A list. */
public final class ListValue extends CollectionValue {
    /** One end of a list. */
    public enum End {
        LEFT,
        RIGHT
    }

    ListValue(Entry entry) {
        super(entry);
    }

    /** The value of an entry of this type. */
    public static ListValue of(Entry entry) {
        return entry.view(ListValue.class).open();
    }

    private ListValue open() {
        tree = entry.tree(0, RecordLayout.NAME);
        return this;
    }

    public void push(End end, Bytes element) {
        if (end == End.LEFT) {
            tree.seekFirst();
        } else {
            tree.seekEnd();
        }
        tree.insert(0, element, Bytes.EMPTY);
    }

    /** Of a list that is not empty. */
    public Bytes pop(End end) {
        seek(end);
        Bytes element = tree.name();
        tree.remove();
        return element;
    }

    public boolean seek(End end) {
        return end == End.LEFT ? tree.seekFirst() : tree.seekLast();
    }

    /** Steps away from this end. */
    public boolean stepFrom(End end) {
        return end == End.LEFT ? tree.next() : tree.previous();
    }

    /** The first index of the element, or -1. */
    public long indexOf(Bytes element) {
        return tree.seekName(element) ? tree.rank() : -1;
    }

    /** The element's indexes among so many elements at one end, nearest first. The search goes on as they are read. */
    public LongStream indexesOf(Bytes element, End from, long searched) {
        long last = size() - 1;
        return LongStream.range(0, Math.min(searched, size()))
                .filter(steps -> (steps == 0 ? seek(from) : stepFrom(from))
                        && tree.name().equals(element))
                .map(steps -> from == End.LEFT ? steps : last - steps);
    }

    public void insert(long index, Bytes element) {
        tree.seekRank(index);
        tree.insert(0, element, Bytes.EMPTY);
    }

    public void set(long index, Bytes element) {
        tree.seekRank(index);
        tree.replace(0, element, Bytes.EMPTY);
    }

    public void removeRange(long first, long count) {
        tree.removeRange(first, count);
    }

    /** Removes up to {@code limit} occurrences, those nearest to the end first, and returns how many. */
    public long remove(Bytes element, End from, long limit) {
        long removed = 0;
        boolean more = seek(from);
        while (more && removed < limit) {
            if (tree.name().equals(element)) {
                long index = tree.rank();
                tree.remove();
                removed++;
                more = from == End.LEFT ? tree.seekRank(index) : index > 0 && tree.seekRank(index - 1);
            } else {
                more = stepFrom(from);
            }
        }
        return removed;
    }
}
