package io.baton.store.rdb;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.type.StreamGroups;
import io.baton.store.type.StreamGroups.Group;
import io.baton.store.type.StreamGroups.Pending;
import io.baton.store.type.StreamGroups.Reader;
import io.baton.store.type.StreamId;
import io.baton.store.type.StreamNodes;
import io.baton.store.type.StreamValue;
import java.util.ArrayDeque;
import java.util.List;

/** Writes a stream: its nodes, its ids, then each group with its pending entries and its consumers. */
final class StreamWriter implements ValueWriter.Rest {
    private final StreamValue stream;
    private final StreamGroups groups;

    /** What is still to be written, the next part on top. A part may push others before it is finished. */
    private final ArrayDeque<ValueWriter.Rest> parts = new ArrayDeque<>();

    StreamWriter(StreamValue stream, RdbBuffer out) {
        this.stream = stream;
        groups = stream.groups();
        out.putLength(stream.nodes().count());
        repeat(groups.count(), (rank, target) -> writeGroup(groups.at(rank), target));
        repeat(1, (ignored, target) -> writeIds(target));
        repeat(stream.nodes().count(), this::writeNode);
    }

    @Override
    public boolean writeSome(RdbBuffer out) {
        ValueWriter.Rest part = parts.element();
        if (!part.writeSome(out)) {
            parts.remove(part);
        }
        return !parts.isEmpty();
    }

    private interface Step {
        void write(long index, RdbBuffer out);
    }

    private void repeat(long count, Step step) {
        long[] index = {0};
        if (count > 0) {
            parts.push(out -> {
                step.write(index[0]++, out);
                return index[0] < count;
            });
        }
    }

    private void writeNode(long rank, RdbBuffer out) {
        long first = stream.nodes().entriesBefore(rank);
        long count = stream.nodes().entriesBefore(rank + 1) - first;
        StreamId firstId = stream.idAt(first);
        List<Bytes> firstFields = StreamNodes.namesOf(
                        requireNonNull(stream.find(firstId)).fieldsAndValues())
                .stream()
                .map(Bytes::copy)
                .toList();
        var node = new ListpackWriter().add(count).add(0).add(firstFields.size());
        firstFields.forEach(node::add);
        node.add(0);
        stream.visit(first, count, false, item -> {
            List<Bytes> words = item.fieldsAndValues();
            boolean sameFields = StreamNodes.namesOf(words).equals(firstFields);
            node.add(sameFields ? Format.ENTRY_HAS_FIRST_FIELDS : 0);
            node.add(item.id().millis() - firstId.millis()).add(item.id().sequence() - firstId.sequence());
            if (!sameFields) {
                node.add(words.size() / 2);
            }
            for (int i = sameFields ? 1 : 0; i < words.size(); i += sameFields ? 2 : 1) {
                node.add(words.get(i));
            }
            node.add(sameFields ? words.size() / 2 + 3 : words.size() + 4);
        });
        out.putString(firstId.toBytes()).putString(node.finish());
    }

    private void writeIds(RdbBuffer out) {
        out.putLength(stream.size());
        for (StreamId id : List.of(stream.lastId(), stream.firstId(), stream.maxDeletedId())) {
            out.putLength(id.millis()).putLength(id.sequence());
        }
        out.putLength(stream.entriesAdded()).putLength(groups.count());
    }

    private void writeGroup(Group group, RdbBuffer out) {
        out.putString(group.name())
                .putLength(group.lastDelivered().millis())
                .putLength(group.lastDelivered().sequence());
        out.putLength(group.entriesRead()).putLength(groups.pendingCount(group));
        repeat(groups.readerCount(group), (rank, target) -> writeReader(group, groups.readerAt(group, rank), target));
        repeat(1, (ignored, target) -> target.putLength(groups.readerCount(group)));
        repeat(groups.pendingCount(group), (rank, target) -> {
            Pending pending = groups.pendingAt(group, rank);
            target.putRaw(pending.id().toBytes())
                    .putLong(pending.deliveredMillis())
                    .putLength(pending.deliveries());
        });
    }

    private void writeReader(Group group, Reader reader, RdbBuffer out) {
        out.putString(reader.name()).putLong(reader.seenMillis()).putLength(groups.pendingCount(reader));
        StreamId[] last = {StreamId.MIN};
        repeat(groups.pendingCount(reader), (rank, target) -> {
            last[0] = requireNonNull(groups.nextPending(group, reader, rank == 0 ? last[0] : last[0].next()))
                    .id();
            target.putRaw(last[0].toBytes());
        });
    }
}
