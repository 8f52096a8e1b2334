package io.baton.store.type.stream;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A stream's consumer groups, their consumers, and the entries that those have not acknowledged. Groups and consumers
 * have numbers, which are the keys of their records in the trees that all groups share. Records are copies; changes go
 * through this class.
 */
public final class StreamGroups {
    /** A consumer group. */
    public record ConsumerGroup(Bytes name, long number, StreamId lastDelivered, long entriesRead) {}

    /** One of a group's consumers. It was active when it last got an entry, or at -1 if it never did. */
    public record GroupConsumer(Bytes name, long number, long seenMillis, long activeMillis) {}

    /** An entry that was delivered and is not acknowledged. */
    public record PendingEntry(StreamId id, Bytes consumer, long deliveredMillis, long deliveries) {
        /** Whether its consumer has given it back. In this form every version of the dump holds such an entry. */
        public boolean isReleased() {
            return consumer.isEmpty() && deliveredMillis == 0;
        }

        public long nextDelivery() {
            return deliveries == Long.MAX_VALUE ? deliveries : deliveries + 1;
        }
    }

    private final Entry entry;

    StreamGroups(Entry entry) {
        this.entry = entry;
    }

    public long count() {
        return groups().size();
    }

    public @Nullable ConsumerGroup find(Bytes name) {
        Tree groups = groups();
        return groups.seek(0, name) ? group(groups) : null;
    }

    /** In order of name. */
    public ConsumerGroup at(long rank) {
        Tree groups = groups();
        groups.seekRank(rank);
        return group(groups);
    }

    /** The name must be new. */
    public ConsumerGroup create(Bytes name, StreamId lastDelivered, long entriesRead) {
        return save(new ConsumerGroup(name.copy(), nextNumber(), lastDelivered, entriesRead));
    }

    public ConsumerGroup moveTo(ConsumerGroup group, StreamId lastDelivered, long entriesRead) {
        return save(new ConsumerGroup(group.name(), group.number(), lastDelivered, entriesRead));
    }

    public void destroy(ConsumerGroup group) {
        for (long rank = consumerCount(group) - 1; rank >= 0; rank--) {
            removeAll(byReader(), consumerAt(group, rank).number());
        }
        removeAll(consumers(), group.number());
        removeAll(pending(), group.number());
        remove(groups(), 0, group.name());
    }

    public long consumerCount(ConsumerGroup group) {
        return count(consumers(), group.number());
    }

    public @Nullable GroupConsumer findConsumer(ConsumerGroup group, Bytes name) {
        Tree consumers = consumers();
        return consumers.seek(group.number(), name) ? consumer(consumers) : null;
    }

    /** In order of name. */
    public GroupConsumer consumerAt(ConsumerGroup group, long rank) {
        Tree consumers = consumers();
        consumers.seekRank(firstRank(consumers, group.number()) + rank);
        return consumer(consumers);
    }

    /** Creates the consumer if it is new. */
    public GroupConsumer markSeen(ConsumerGroup group, Bytes name, long nowMillis) {
        GroupConsumer known = findConsumer(group, name);
        return save(
                group,
                new GroupConsumer(
                        name.copy(),
                        known == null ? nextNumber() : known.number(),
                        nowMillis,
                        known == null ? -1 : known.activeMillis()));
    }

    public GroupConsumer markActive(ConsumerGroup group, GroupConsumer consumer, long atMillis) {
        return save(group, new GroupConsumer(consumer.name(), consumer.number(), consumer.seenMillis(), atMillis));
    }

    /** Whether it only stands in as the owner of released entries, and so is not to be shown. */
    public boolean isStandIn(ConsumerGroup group, GroupConsumer consumer) {
        PendingEntry first = consumer.name().isEmpty() ? nextPending(group, consumer, StreamId.MIN) : null;
        return first != null && first.isReleased();
    }

    /** One if the group has a stand-in, which is then its first consumer; else zero. */
    public int standInCount(ConsumerGroup group) {
        GroupConsumer nameless = findConsumer(group, Bytes.EMPTY);
        return nameless != null && isStandIn(group, nameless) ? 1 : 0;
    }

    /** Makes the entry pending with nobody, and idle for as long as can be. */
    public void release(ConsumerGroup group, StreamId id, long deliveries) {
        assign(group, id, markSeen(group, Bytes.EMPTY, 0), 0, deliveries);
    }

    /** The last id that every group has had. */
    public StreamId deliveredToAll() {
        return LongStream.range(0, count())
                .mapToObj(rank -> at(rank).lastDelivered())
                .reduce(StreamId.MAX, (one, other) -> one.isAfter(other) ? other : one);
    }

    /** Whether any group has the entry pending, or has yet to get it. */
    public boolean isAwaited(StreamId id) {
        return LongStream.range(0, count())
                .mapToObj(this::at)
                .anyMatch(group -> id.isAfter(group.lastDelivered()) || findPending(group, id) != null);
    }

    /** Its pending entries go with it. */
    public void removeConsumer(ConsumerGroup group, GroupConsumer consumer) {
        for (PendingEntry next = nextPending(group, consumer, StreamId.MIN);
                next != null;
                next = nextPending(group, consumer, next.id())) {
            acknowledge(group, next.id());
        }
        if (findConsumer(group, consumer.name()) != null) {
            remove(consumers(), group.number(), consumer.name());
        }
    }

    public long pendingCount(ConsumerGroup group) {
        return count(pending(), group.number());
    }

    public long pendingCount(GroupConsumer consumer) {
        return count(byReader(), consumer.number());
    }

    public @Nullable PendingEntry findPending(ConsumerGroup group, StreamId id) {
        Tree pending = pending();
        return pending.seek(group.number(), id.toBytes()) ? pending(pending) : null;
    }

    /** In order of id. */
    public PendingEntry pendingAt(ConsumerGroup group, long rank) {
        Tree pending = pending();
        pending.seekRank(firstRank(pending, group.number()) + rank);
        return pending(pending);
    }

    /** The first pending entry of the group, or of just this consumer, that is not before the id. */
    public @Nullable PendingEntry nextPending(
            ConsumerGroup group, @Nullable GroupConsumer consumer, @Nullable StreamId from) {
        if (from == null) {
            return null;
        }
        Tree tree = consumer == null ? pending() : byReader();
        long number = consumer == null ? group.number() : consumer.number();
        tree.seek(number, from.toBytes());
        if (!tree.hasRecord() || tree.key() != number) {
            return null;
        }
        return consumer == null ? pending(tree) : findPending(group, StreamId.of(tree.name()));
    }

    /** Makes the entry pending with this consumer, and with no other. */
    public PendingEntry assign(
            ConsumerGroup group, StreamId id, GroupConsumer consumer, long deliveredMillis, long deliveries) {
        PendingEntry before = findPending(group, id);
        if (before != null) {
            releaseFromReader(group, before);
        }
        Bytes name = consumer.name();
        ByteBuffer value =
                ByteBuffer.allocate(16 + name.length()).putLong(deliveredMillis).putLong(deliveries);
        put(pending(), group.number(), id.toBytes(), value.put(name.array(), name.offset(), name.length()));
        put(byReader(), consumer.number(), id.toBytes(), ByteBuffer.allocate(0));
        dropIdleStandIn(group, before);
        return new PendingEntry(id, name, deliveredMillis, deliveries);
    }

    /** Returns whether the entry was pending. */
    public boolean acknowledge(ConsumerGroup group, StreamId id) {
        PendingEntry found = findPending(group, id);
        if (found != null) {
            releaseFromReader(group, found);
            remove(pending(), group.number(), id.toBytes());
            dropIdleStandIn(group, found);
        }
        return found != null;
    }

    private void releaseFromReader(ConsumerGroup group, PendingEntry pending) {
        remove(
                byReader(),
                requireNonNull(findConsumer(group, pending.consumer())).number(),
                pending.id().toBytes());
    }

    private void dropIdleStandIn(ConsumerGroup group, @Nullable PendingEntry gone) {
        if (gone != null && gone.isReleased() && pendingCount(requireNonNull(findConsumer(group, Bytes.EMPTY))) == 0) {
            remove(consumers(), group.number(), Bytes.EMPTY);
        }
    }

    private GroupConsumer save(ConsumerGroup group, GroupConsumer consumer) {
        put(
                consumers(),
                group.number(),
                consumer.name(),
                ByteBuffer.allocate(24)
                        .putLong(consumer.number())
                        .putLong(consumer.seenMillis())
                        .putLong(consumer.activeMillis()));
        return consumer;
    }

    private ConsumerGroup save(ConsumerGroup group) {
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

    private static ConsumerGroup group(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new ConsumerGroup(at.name().copy(), value.getLong(), StreamId.read(value), value.getLong());
    }

    private static GroupConsumer consumer(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new GroupConsumer(at.name().copy(), value.getLong(), value.getLong(), value.getLong());
    }

    private static PendingEntry pending(Tree at) {
        ByteBuffer value = ByteBuffer.wrap(at.value().toArray());
        return new PendingEntry(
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

    private Tree consumers() {
        return entry.tree(StreamValue.CONSUMERS, RecordLayout.LONG_NAME_VALUE);
    }

    private Tree pending() {
        return entry.tree(StreamValue.PENDING, RecordLayout.LONG_NAME_VALUE);
    }

    private Tree byReader() {
        return entry.tree(StreamValue.PENDING_BY_CONSUMER, RecordLayout.LONG_NAME);
    }
}
