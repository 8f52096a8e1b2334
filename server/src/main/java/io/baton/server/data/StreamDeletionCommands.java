package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;
import java.util.stream.LongStream;

/** Deleting a stream's entries with regard to its groups. */
final class StreamDeletionCommands {
    static final List<Command> ALL = List.of(
            Command.named("xdelex")
                    .summary("Deletes entries, and answers for each.")
                    .in(CommandFamily.STREAM, "8.2.0")
                    .syntax("key:key " + ReferencePolicy.SYNTAX + " IDS=ids(numids:int id...)")
                    .arity(-5)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .runs(call -> delete(call, false)),
            Command.named("xackdel")
                    .summary("Acknowledges entries for a group, and deletes them.")
                    .in(CommandFamily.STREAM, "8.2.0")
                    .syntax("key:key group " + ReferencePolicy.SYNTAX + " IDS=ids(numids:int id...)")
                    .arity(-6)
                    .flags(WRITE, FAST)
                    .key(1, RW, UPDATE, DELETE)
                    .runs(call -> delete(call, true)));

    private static final int NOT_FOUND = -1;
    private static final int DELETED = 1;
    private static final int STILL_AWAITED = 2;

    private record Deletion(ReferencePolicy policy, Span ids) {
        static Deletion parse(Call call, int first) {
            ReferencePolicy policy = null;
            Span ids = null;
            int at = first;
            while (at < call.size()) {
                if (policy == null && ReferencePolicy.at(call, at) != null) {
                    policy = ReferencePolicy.at(call, at++);
                } else if (call.is(at, "ids") && at + 1 < call.size()) {
                    ids = new Span(
                            at + 2L,
                            call.integer(at + 1, 1, Long.MAX_VALUE, "Number of IDs must be a positive integer"));
                    refuseIf(
                            ids.count() > call.size() - ids.first(),
                            "The `numids` parameter must match the number of arguments");
                    at = (int) ids.last() + 1;
                } else {
                    throw CommandException.syntax();
                }
            }
            if (ids == null) {
                throw CommandException.error("IDS option is required");
            }
            return new Deletion(policy == null ? ReferencePolicy.KEEPREF : policy, ids);
        }
    }

    private StreamDeletionCommands() {}

    private static void delete(Call call, boolean acknowledges) {
        call.keyspace().countLookups(acknowledges);
        StreamValue stream = call.values().findStream(call.argument(1));
        Deletion deletion = Deletion.parse(call, acknowledges ? 3 : 2);
        StreamGroups.ConsumerGroup group =
                stream == null || !acknowledges ? null : stream.groups().find(call.argument(2));
        if (stream == null || (acknowledges && group == null)) {
            call.reply().array(deletion.ids().count());
            LongStream.range(0, deletion.ids().count())
                    .forEach(ignored -> call.reply().integer(NOT_FOUND));
            return;
        }
        List<StreamId> ids = StreamIds.within(call, deletion.ids());
        call.reply().array(ids.size());
        boolean hasDeleted = false;
        for (StreamId id : ids) {
            if (group != null && !ReferencePolicy.acknowledge(call, stream.groups(), group, id)) {
                call.reply().integer(NOT_FOUND);
            } else if (!deletion.policy().release(call, stream, id)) {
                call.reply().integer(STILL_AWAITED);
            } else if (stream.delete(id)) {
                call.replicateAs("XDEL").with(call.argument(1)).with(id.toString());
                hasDeleted = true;
                call.reply().integer(DELETED);
            } else {
                call.reply().integer(acknowledges ? DELETED : NOT_FOUND);
            }
        }
        if (hasDeleted) {
            call.notify(EventClass.STREAM, "xdel", call.argument(1));
        }
    }
}
