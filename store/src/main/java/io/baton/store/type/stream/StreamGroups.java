package io.baton.store.type.stream;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A stream's consumer groups, their consumers, and the entries that those have not acknowledged. Groups and consumers
 * have numbers, which are the keys of their records in the trees that all groups share. Records are copies; changes go
 * through this class.
 */
public final class StreamGroups {
    /** A consumer group. */
    public record Group(Bytes name, long number, StreamId lastDelivered, long entriesRead) {}

    /** One of a group's readers. */
    public record Reader(Bytes name, long number, long seenMillis) {}

    /** An entry that was delivered and is not acknowledged. */
    public record Pending(StreamId id, Bytes reader, long deliveredMillis, long deliveries) {}

    private final Entry entry;

    StreamGroups(Entry entry) {
        this.entry = entry;
    }

    public long count() {
        return groups().size();
    }

    public @Nullable Group find(Bytes name) {
        Tree groups = groups();
        return groups.seek(0, name) ? group(groups) : null;
    }

    /** In order of name. */
    public Group at(long rank) {
        Tree groups = groups();
        groups.seekRank(rank);
        return group(groups);
    }

    /** The name must be new. */
    public Group create(Bytes name, StreamId lastDelivered, long entriesRead) {
        return save(new Group(name.copy(), nextNumber(), lastDelivered, entriesRead));
    }

    public Group moveTo(Group group, StreamId lastDelivered, long entriesRead) {
        return save(new Group(group.name(), group.number(), lastDelivered, entriesRead));
    }

    public void destroy(Group group) {
        for (long rank = readerCount(group) - 1; rank >= 0; rank--) {
            removeAll(byReader(), readerAt(group, rank).number());
        }
        removeAll(readers(), group.number());
        removeAll(pending(), group.number());
        remove(groups(), 0, group.name());
    }

    public long readerCount(Group group) {
        return count(readers(), group.number());
    }

    public @Nullable Reader findReader(Group group, Bytes name) {
        Tree readers = readers();
        return readers.seek(group.number(), name) ? reader(readers) : null;
    }

    /** In order of name. */
    public Reader readerAt(Group group, long rank) {
        Tree readers = readers();
        readers.seekRank(firstRank(readers, group.number()) + rank);
        return reader(readers);
    }

    /** Creates the reader if it is new. */
    public Reader markSeen(Group group, Bytes name, long nowMillis) {
        Reader known = findReader(group, name);
        var reader = new Reader(name.copy(), known == null ? nextNumber() : known.number(), nowMillis);
        put(
                readers(),
                group.number(),
                name,
                ByteBuffer.allocate(16).putLong(reader.number()).putLong(nowMillis));
        return reader;
    }

    /** Its pending entries go with it. */
    public void removeReader(Group group, Reader reader) {
        for (Pending next = nextPending(group, reader, StreamId.MIN);
                next != null;
                next = nextPending(group, reader, next.id())) {
            acknowledge(group, next.id());
        }
        remove(readers(), group.number(), reader.name());
    }

    public long pendingCount(Group group) {
        return count(pending(), group.number());
    }

    public long pendingCount(Reader reader) {
        return count(byReader(), reader.number());
    }

    public @Nullable Pending findPending(Group group, StreamId id) {
        Tree pending = pending();
        return pending.seek(group.number(), id.toBytes()) ? pending(pending) : null;
    }

    /** In order of id. */
    public Pending pendingAt(Group group, long rank) {
        Tree pending = pending();
        pending.seekRank(firstRank(pending, group.number()) + rank);
        return pending(pending);
    }

    /** The group's, or just the reader's, first pending entry that is not before the id. */
    public @Nullable Pending nextPending(Group group, @Nullable Reader reader, @Nullable StreamId from) {
        if (from == null) {
            return null;
        }
        Tree tree = reader == null ? pending() : byReader();
        long number = reader == null ? group.number() : reader.number();
        tree.seek(number, from.toBytes());
        if (!tree.hasRecord() || tree.key() != number) {
            return null;
        }
        return reader == null ? pending(tree) : findPending(group, StreamId.of(tree.name()));
    }

    /** Makes the entry pending with this reader, and with no other. */
    public Pending assign(Group group, StreamId id, Reader reader, long deliveredMillis, long deliveries) {
        Pending before = findPending(group, id);
        if (before != null) {
            releaseFromReader(group, before);
        }
        Bytes name = reader.name();
        ByteBuffer value =
                ByteBuffer.allocate(16 + name.length()).putLong(deliveredMillis).putLong(deliveries);
        put(pending(), group.number(), id.toBytes(), value.put(name.array(), name.offset(), name.length()));
        put(byReader(), reader.number(), id.toBytes(), ByteBuffer.allocate(0));
        return new Pending(id, name, deliveredMillis, deliveries);
    }

    /** Returns whether the entry was pending. */
    public boolean acknowledge(Group group, StreamId id) {
        Pending found = findPending(group, id);
        if (found != null) {
            releaseFromReader(group, found);
            remove(pending(), group.number(), id.toBytes());
        }
        return found != null;
    }

    private void releaseFromReader(Group group, Pending pending) {
        remove(
                byReader(),
                requireNonNull(findReader(group, pending.reader())).number(),
                pending.id().toBytes());
    }

    private Group save(Group group) {
        ByteBuffer value = ByteBuffer.allocate(32)
                .putLong(group.number())
                .put(group.lastDelivered().toBytes().array());
        put(groups(), 0, group.name(), value.putLong(group.entriesRead()));
        return group;
    }

    private long nextNumber() {
        long number = entry.number(StreamValue.LAST_OWNER_NUMBER) + 1;
        entry.setNumber(StreamValue.LAST_OWNER_NUMBER, number);
        return number;
    }

    private static Group group(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new Group(at.name().copy(), value.getLong(), StreamId.read(value), value.getLong());
    }

    private static Reader reader(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new Reader(at.name().copy(), value.getLong(), value.getLong());
    }

    private static Pending pending(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new Pending(
                StreamId.of(at.name()),
                Bytes.wrap(value.array(), 16, value.capacity() - 16),
                value.getLong(),
                value.getLong());
    }

    @SuppressWarnings("ByteBufferBackingArray") // Every caller allocates its buffer.
    private static void put(Tree tree, long key, Bytes name, ByteBuffer value) {
        if (tree.seek(key, name)) {
            tree.setValue(Bytes.wrap(value.array()));
        } else {
            tree.insert(key, name, Bytes.wrap(value.array()));
        }
    }

    private static void remove(Tree tree, long key, Bytes name) {
        tree.seek(key, name);
        tree.remove();
    }

    private static void removeAll(Tree tree, long key) {
        tree.removeRange(firstRank(tree, key), count(tree, key));
    }

    private static long count(Tree tree, long key) {
        return firstRank(tree, key + 1) - firstRank(tree, key);
    }

    private static long firstRank(Tree tree, long key) {
        tree.seek(key, Bytes.EMPTY);
        return tree.rank();
    }

    private Tree groups() {
        return entry.tree(StreamValue.GROUPS, RecordLayout.NAME_VALUE);
    }

    private Tree readers() {
        return entry.tree(StreamValue.CONSUMERS, RecordLayout.LONG_NAME_VALUE);
    }

    private Tree pending() {
        return entry.tree(StreamValue.PENDING, RecordLayout.LONG_NAME_VALUE);
    }

    private Tree byReader() {
        return entry.tree(StreamValue.PENDING_BY_CONSUMER, RecordLayout.LONG_NAME);
    }
}
