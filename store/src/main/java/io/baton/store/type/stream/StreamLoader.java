package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.type.stream.StreamGroups.ConsumerGroup;
import io.baton.store.type.stream.StreamGroups.GroupConsumer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Loads a stream from any of its five forms in a dump. */
final class StreamLoader {
    private static final StreamReceipts.Limits REDIS_DEFAULTS = new StreamReceipts.Limits(100, 100);

    private final RdbInput input;
    private final StreamValue stream;
    /** A dump lists a group's pending entries before their owners. Their last deliveries wait here meanwhile. */
    private final IdTree unowned;

    private final int rdbCode;
    private final RdbInput.StringSlot slot = new RdbInput.StringSlot();

    StreamLoader(RdbInput input, StreamValue stream, Entry scratch, int rdbCode) {
        unowned = new IdTree(scratch.tree(0, RecordLayout.LONG_NAME_VALUE));
        this.input = input;
        this.stream = stream;
        this.rdbCode = rdbCode;
    }

    Entry read() throws IOException {
        for (long left = input.readCount(); left > 0; left--) {
            Bytes firstId = input.readString(slot);
            RdbException.require(firstId.length() == StreamId.BYTES, "a stream's node has no id");
            readNode(StreamId.of(firstId), PackedReader.listpack(input.readString(slot)));
        }
        // Early versions of Redis 5 miscounted after XDEL, and later ones pass the count on. The entries tell the
        // truth.
        RdbException.require(input.readLength() == 0 || stream.size() > 0, "a stream has a length but no entries");
        StreamId lastId = readId();
        RdbException.require(!stream.lastId().isAfter(lastId), "a stream has entries after its last id");
        stream.setLastId(lastId);
        if (rdbCode != StreamType.RDB_VERSION_1) {
            readId(); // The first id, which the entries tell.
            stream.setMaxDeletedId(readId());
            stream.setEntriesAdded(input.readLength());
        }
        for (long left = input.readCount(); left > 0; left--) {
            readGroup();
        }
        if (rdbCode >= StreamType.RDB_VERSION_4) {
            readReceipts();
        }
        return stream.entry();
    }

    private void readReceipts() throws IOException {
        var limits = new StreamReceipts.Limits(input.readCount(), input.readCount());
        StreamReceipts receipts = stream.receipts();
        // Every stream has limits, which are those of its server unless they were set.
        if (!limits.equals(REDIS_DEFAULTS)) {
            receipts.setLimits(limits);
        }
        for (long producers = input.readCount(); producers > 0; producers--) {
            Bytes producer = input.readString(slot).copy();
            for (long left = input.readCount(); left > 0; left--) {
                receipts.add(new StreamReceipts.Receipt(producer, input.readString(slot), readId()));
            }
        }
        readId(); // Two counts that only Redis 8 shows.
    }

    private void readNode(StreamId firstId, PackedReader node) throws RdbException {
        long declaredLive = node.nextInteger();
        long declaredDeleted = node.nextInteger();
        List<Bytes> firstFields = new ArrayList<>();
        for (long left = node.nextInteger(); left > 0; left--) {
            firstFields.add(node.nextRequired());
        }
        node.check(node.nextInteger() == 0);
        long live = 0;
        long deleted = 0;
        for (Bytes flagsText = node.next(); flagsText != null; flagsText = node.next()) {
            node.check(Decimal.isInteger(flagsText));
            long flags = Decimal.parse(flagsText);
            var id = new StreamId(firstId.millis() + node.nextInteger(), firstId.sequence() + node.nextInteger());
            List<Bytes> fieldsAndValues =
                    readFields(node, (flags & StreamType.ENTRY_HAS_FIRST_FIELDS) == 0 ? null : firstFields);
            if ((flags & StreamType.ENTRY_DELETED) != 0) {
                deleted++;
            } else {
                RdbException.require(
                        stream.size() == 0 || id.isAfter(stream.lastId()), "a stream's entries are out of order");
                stream.restore(id, fieldsAndValues, live++ == 0);
            }
        }
        node.check(live == declaredLive && deleted == declaredDeleted);
    }

    private static List<Bytes> readFields(PackedReader node, @Nullable List<Bytes> knownFields) throws RdbException {
        List<Bytes> fieldsAndValues = new ArrayList<>();
        long pairs = knownFields == null ? node.nextInteger() : knownFields.size();
        for (int i = 0; i < pairs; i++) {
            fieldsAndValues.add(knownFields == null ? node.nextRequired() : knownFields.get(i));
            fieldsAndValues.add(node.nextRequired());
        }
        node.check(pairs > 0 && node.nextInteger() == (knownFields == null ? 2 * pairs + 4 : pairs + 3));
        return fieldsAndValues;
    }

    private void readGroup() throws IOException {
        StreamGroups groups = stream.groups();
        Bytes name = input.readString(slot).copy();
        RdbException.require(groups.find(name) == null, "a stream has a group twice");
        StreamId lastDelivered = readId();
        ConsumerGroup group = groups.create(
                name,
                lastDelivered,
                rdbCode == StreamType.RDB_VERSION_1 ? stream.addedUpTo(lastDelivered) : input.readLength());
        for (long left = input.readCount(); left > 0; left--) {
            StreamId id = readRawId();
            ByteBuffer delivery = ByteBuffer.allocate(2 * Long.BYTES)
                    .putLong(input.readInteger(Long.BYTES))
                    .putLong(input.readLength());
            RdbException.require(unowned.insert(id, Bytes.wrap(delivery.array())), "a group has a pending entry twice");
        }
        for (long left = input.readCount(); left > 0; left--) {
            readConsumer(groups, group);
        }
        for (long left = rdbCode == StreamType.RDB_VERSION_5 ? input.readCount() : 0; left > 0; left--) {
            StreamId id = readRawId();
            RdbException.require(unowned.seek(id), "a released entry is not pending");
            groups.release(
                    group,
                    id,
                    unowned.tree()
                            .value()
                            .slice(Long.BYTES, 2 * Long.BYTES)
                            .asBuffer()
                            .getLong());
            unowned.tree().remove();
        }
        RdbException.require(unowned.tree().isEmpty(), "a pending entry has no consumer");
    }

    private void readConsumer(StreamGroups groups, ConsumerGroup group) throws IOException {
        Bytes name = input.readString(slot);
        RdbException.require(groups.findConsumer(group, name) == null, "a group has a consumer twice");
        GroupConsumer consumer = groups.markSeen(group, name, input.readInteger(Long.BYTES));
        groups.markActive(
                group,
                consumer,
                rdbCode >= StreamType.RDB_VERSION_3 ? input.readInteger(Long.BYTES) : consumer.seenMillis());
        for (long left = input.readCount(); left > 0; left--) {
            StreamId id = readRawId();
            RdbException.require(unowned.seek(id), "a consumer has a pending entry that its group lacks");
            ByteBuffer delivery = unowned.tree().value().asBuffer();
            groups.assign(group, id, consumer, delivery.getLong(), delivery.getLong());
            unowned.tree().remove();
        }
    }

    private StreamId readId() throws IOException {
        return new StreamId(input.readLength(), input.readLength());
    }

    private StreamId readRawId() throws IOException {
        return StreamId.of(input.readRaw(StreamId.BYTES, slot));
    }
}
