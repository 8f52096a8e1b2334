package io.baton.store.type.stream;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.codec.ListpackWriter;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.type.stream.StreamGroups.ConsumerGroup;
import io.baton.store.type.stream.StreamGroups.GroupConsumer;
import io.baton.store.type.stream.StreamGroups.PendingEntry;
import java.util.List;

/** Saves a stream to a dump: its nodes, its ids, then each group with its pending entries and its consumers. */
final class StreamSaver implements UnsavedPart {
    private final StreamValue stream;
    private final StreamGroups groups;

    private final WritePlan<RdbBuffer> plan = new WritePlan<>();

    StreamSaver(StreamValue stream, RdbBuffer out) {
        this.stream = stream;
        groups = stream.groups();
        out.putLength(stream.nodes().count());
        plan.prepend(groups.count(), (rank, target) -> writeGroup(groups.at(rank), target));
        plan.prepend(this::writeIds);
        plan.prepend(stream.nodes().count(), this::writeNode);
    }

    @Override
    public boolean writeSome(RdbBuffer out) {
        plan.runNext(out);
        return !plan.isEmpty();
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
            node.add(sameFields ? StreamType.ENTRY_HAS_FIRST_FIELDS : 0);
            node.add(item.id().millis() - firstId.millis()).add(item.id().sequence() - firstId.sequence());
            if (!sameFields) {
                node.add(words.size() / 2);
            }
            for (int i = sameFields ? 1 : 0; i < words.size(); i += sameFields ? 2 : 1) {
                node.add(words.get(i));
            }
            node.add(sameFields ? words.size() / 2 + 3 : words.size() + 4);
        });
        node.finishInto(out.putString(firstId.toBytes()));
    }

    private void writeIds(RdbBuffer out) {
        out.putLength(stream.size());
        for (StreamId id : List.of(stream.lastId(), stream.firstId(), stream.maxDeletedId())) {
            out.putLength(id.millis()).putLength(id.sequence());
        }
        out.putLength(stream.entriesAdded()).putLength(groups.count());
    }

    private void writeGroup(ConsumerGroup group, RdbBuffer out) {
        out.putString(group.name())
                .putLength(group.lastDelivered().millis())
                .putLength(group.lastDelivered().sequence());
        out.putLength(group.entriesRead()).putLength(groups.pendingCount(group));
        plan.prepend(
                groups.consumerCount(group),
                (rank, target) -> writeConsumer(group, groups.consumerAt(group, rank), target));
        plan.prepend(target -> target.putLength(groups.consumerCount(group)));
        plan.prepend(groups.pendingCount(group), (rank, target) -> {
            PendingEntry pending = groups.pendingAt(group, rank);
            target.putRaw(pending.id().toBytes())
                    .putLong(pending.deliveredMillis())
                    .putLength(pending.deliveries());
        });
    }

    private void writeConsumer(ConsumerGroup group, GroupConsumer consumer, RdbBuffer out) {
        out.putString(consumer.name()).putLong(consumer.seenMillis()).putLength(groups.pendingCount(consumer));
        StreamId[] last = {StreamId.MIN};
        plan.prepend(groups.pendingCount(consumer), (rank, target) -> {
            last[0] = requireNonNull(groups.nextPending(group, consumer, rank == 0 ? last[0] : last[0].next()))
                    .id();
            target.putRaw(last[0].toBytes());
        });
    }
}
