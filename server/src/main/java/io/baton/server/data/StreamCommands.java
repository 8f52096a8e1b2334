package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;

/** Listing and removing a stream's entries. */
final class StreamCommands {
    static final List<Command> ALL = List.of(
            Command.named("xtrim")
                    .summary("Removes a stream's oldest entries.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax(
                            "key:key trim(strategy(MAXLEN|MINID) [operator('='=equal:token|'~'=approximately:token)] threshold [LIMIT=count:int]) "
                                    + ReferencePolicy.SYNTAX)
                    .arity(-4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .tips("nondeterministic_output")
                    .runs(StreamCommands::trim),
            Command.named("xdel")
                    .summary("Removes entries by id.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key id...")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .runs(StreamCommands::delete),
            Command.named("xlen")
                    .summary("Returns the number of entries in a stream.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(StreamCommands::length),
            Command.named("xrange")
                    .summary("Returns the entries between two ids.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key start end [COUNT=count:int]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> range(call, false)),
            Command.named("xrevrange")
                    .summary("Returns the entries between two ids, newest first.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key end start [COUNT=count:int]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> range(call, true)),
            Command.named("xsetid")
                    .summary("Sets what a stream remembers of entries that are gone.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key last-id [ENTRIESADDED=entries_added:int] [MAXDELETEDID=max_deleted_entry_id]")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .runs(StreamCommands::setId));

    private StreamCommands() {}

    static void write(RespWriter reply, StreamValue.StreamEntry item) {
        write(reply, item, 0);
    }

    /** The caller adds so many further elements. */
    static void write(RespWriter reply, StreamValue.StreamEntry item, int details) {
        reply.array(2L + details)
                .bulk(item.id().spelled())
                .array(item.fieldsAndValues().size());
        item.fieldsAndValues().forEach(reply::bulk);
    }

    static void write(RespWriter reply, StreamValue stream, long firstRank, long count, boolean backwards) {
        reply.array(count);
        stream.visit(firstRank, count, backwards, item -> write(reply, item));
    }

    private static void trim(Call call) {
        var trim = new StreamTrim();
        int at = 2;
        while (at < call.size()) {
            int next = trim.read(call, at);
            if (next == at) {
                throw CommandException.syntax();
            }
            at = next;
        }
        trim.check(call, true);
        StreamValue stream = call.values().findStream(call.argument(1));
        long removed = stream == null ? 0 : trim.apply(call, stream);
        if (stream != null && removed > 0 && !trim.replicatesItself()) {
            StreamTrim.withLength(call.replicateAs("XTRIM").with(call.argument(1)), stream);
        }
        call.reply().integer(removed);
    }

    private static void delete(Call call) {
        StreamValue stream = call.values().findStream(call.argument(1));
        long deleted = 0;
        if (stream != null) {
            for (StreamId id : StreamIds.allFrom(call, 2)) {
                deleted += stream.delete(id) ? 1 : 0;
            }
        }
        if (deleted > 0) {
            call.notify(EventClass.STREAM, "xdel", call.argument(1));
        }
        call.reply().integer(deleted);
    }

    private static void length(Call call) {
        StreamValue stream = call.values().findStream(call.argument(1));
        call.reply().integer(stream == null ? 0 : stream.size());
    }

    private static void range(Call call, boolean backwards) {
        StreamId start = StreamIds.rangeStart(call.argument(backwards ? 3 : 2));
        StreamId end = StreamIds.rangeEnd(call.argument(backwards ? 2 : 3));
        long limit = Long.MAX_VALUE;
        for (int i = 4; i < call.size(); i += 2) {
            if (!call.is(i, "count") || i + 1 == call.size()) {
                throw CommandException.syntax();
            }
            limit = call.integer(i + 1);
        }
        StreamValue stream = call.values().findStream(call.argument(1));
        if (stream == null) {
            call.reply().array(0);
        } else if (limit <= 0) {
            call.reply().nilArray();
        } else {
            Span span = Span.between(stream.countBefore(start), stream.countUpTo(end));
            write(
                    call.reply(),
                    stream,
                    backwards ? span.last() : span.first(),
                    Math.min(limit, span.count()),
                    backwards);
        }
    }

    private static void setId(Call call) {
        StreamId id = StreamIds.exact(call, 2);
        long entriesAdded = StreamValue.UNKNOWN;
        StreamId maxDeleted = StreamId.MIN;
        for (int i = 3; i < call.size(); i += 2) {
            if (call.is(i, "entriesadded") && i + 1 < call.size()) {
                entriesAdded = call.integer(i + 1);
                refuseIf(entriesAdded < 0, "entries_added must be positive");
            } else if (call.is(i, "maxdeletedid") && i + 1 < call.size()) {
                maxDeleted = StreamIds.exact(call, i + 1);
                refuseIf(
                        maxDeleted.isAfter(id),
                        "The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
            } else {
                throw CommandException.syntax();
            }
        }
        StreamValue stream = call.values().findStream(call.argument(1));
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        refuseIf(
                call.compatibility().is74()
                        && !call.client().is(ClientFlag.REPLAYS)
                        && stream.maxDeletedId().isAfter(id),
                "The ID specified in XSETID is smaller than current max_deleted_entry_id");
        refuseIf(
                stream.countUpTo(id) < stream.size(),
                "The ID specified in XSETID is smaller than the target stream top item");
        refuseIf(
                entriesAdded != StreamValue.UNKNOWN && entriesAdded < stream.size(),
                "The entries_added specified in XSETID is smaller than the target stream length");

        stream.setLastId(id);
        if (entriesAdded != StreamValue.UNKNOWN) {
            stream.setEntriesAdded(entriesAdded);
        }
        if (!maxDeleted.equals(StreamId.MIN)) {
            stream.setMaxDeletedId(maxDeleted);
        }
        call.notify(EventClass.STREAM, "xsetid", call.argument(1));
        call.reply().ok();
    }
}
