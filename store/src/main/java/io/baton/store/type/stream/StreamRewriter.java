package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.WritePlan;
import io.baton.store.type.stream.StreamGroups.ConsumerGroup;
import io.baton.store.type.stream.StreamGroups.PendingEntry;

/** The commands that rebuild a stream: its entries, its ids, then each group with its consumers and pending entries. */
record StreamRewriter(Bytes key, StreamValue stream, WritePlan<CommandOutput> plan) {
    void prependSteps() {
        StreamReceipts receipts = stream.receipts();
        plan.prepend(
                receipts.count(),
                (rank, out) -> out.command("XACK", key, StreamReceipts.noteOf(receipts.at(rank)), StreamId.MIN));
        if (!receipts.limits().equals(StreamReceipts.Limits.UNSET)) {
            plan.prepend(out -> out.command("XACK", key, StreamReceipts.noteOf(receipts.limits()), StreamId.MIN));
        }
        plan.prepend(
                stream.groups().count(),
                (rank, out) -> writeGroup(stream.groups().at(rank), out));
        plan.prepend(out -> out.command(
                "XSETID",
                key,
                stream.lastId(),
                "ENTRIESADDED",
                stream.entriesAdded(),
                "MAXDELETEDID",
                stream.maxDeletedId()));
        if (stream.size() == 0) {
            // Only adding an entry makes a stream without also making a group.
            plan.prepend(out -> out.command("XADD", key, "MAXLEN", 0, "0-1", "x", "y"));
        }
        plan.prepend(
                stream.size(),
                (rank, out) -> stream.visit(rank, 1, false, item -> {
                    out.begin(3L + item.fieldsAndValues().size())
                            .word("XADD")
                            .word(key)
                            .word(item.id());
                    item.fieldsAndValues().forEach(out::word);
                }));
    }

    private void writeGroup(ConsumerGroup group, CommandOutput out) {
        StreamGroups groups = stream.groups();
        Bytes name = group.name().copy();
        out.command("XGROUP", "CREATE", key, name, group.lastDelivered(), "ENTRIESREAD", group.entriesRead());
        plan.prepend(groups.pendingCount(group), (rank, later) -> {
            PendingEntry pending = groups.pendingAt(group, rank);
            later.command(
                    "XCLAIM",
                    key,
                    name,
                    pending.consumer(),
                    0,
                    pending.id(),
                    "TIME",
                    pending.deliveredMillis(),
                    "RETRYCOUNT",
                    pending.deliveries(),
                    "JUSTID",
                    "FORCE");
        });
        plan.prepend(
                groups.consumerCount(group),
                (rank, later) -> later.command(
                        "XGROUP",
                        "CREATECONSUMER",
                        key,
                        name,
                        groups.consumerAt(group, rank).name()));
    }
}
