package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.store.type.StreamGroups;
import io.baton.store.type.StreamGroups.Group;
import io.baton.store.type.StreamGroups.Pending;
import io.baton.store.type.StreamValue;

/** The commands that rebuild a stream: its entries, its ids, then each group with its consumers and pending entries. */
record StreamCommands(Bytes key, StreamValue stream, Steps steps) {
    void plan() {
        steps.first(
                stream.groups().count(),
                (rank, out) -> writeGroup(stream.groups().at(rank), out));
        steps.first(out -> out.command(
                "XSETID",
                key,
                stream.lastId(),
                "ENTRIESADDED",
                stream.entriesAdded(),
                "MAXDELETEDID",
                stream.maxDeletedId()));
        if (stream.size() == 0) {
            // Only adding an entry makes a stream without also making a group.
            steps.first(out -> out.command("XADD", key, "MAXLEN", 0, "0-1", "x", "y"));
        }
        steps.first(
                stream.size(),
                (rank, out) -> stream.visit(rank, 1, false, item -> {
                    out.begin(3L + item.fieldsAndValues().size())
                            .word("XADD")
                            .word(key)
                            .word(item.id());
                    item.fieldsAndValues().forEach(out::word);
                }));
    }

    private void writeGroup(Group group, CommandOutput out) {
        StreamGroups groups = stream.groups();
        Bytes name = group.name().copy();
        out.command("XGROUP", "CREATE", key, name, group.lastDelivered(), "ENTRIESREAD", group.entriesRead());
        steps.first(groups.pendingCount(group), (rank, later) -> {
            Pending pending = groups.pendingAt(group, rank);
            later.command(
                    "XCLAIM",
                    key,
                    name,
                    pending.reader(),
                    0,
                    pending.id(),
                    "TIME",
                    pending.deliveredMillis(),
                    "RETRYCOUNT",
                    pending.deliveries(),
                    "JUSTID",
                    "FORCE");
        });
        steps.first(
                groups.readerCount(group),
                (rank, later) -> later.command(
                        "XGROUP",
                        "CREATECONSUMER",
                        key,
                        name,
                        groups.readerAt(group, rank).name()));
    }
}
