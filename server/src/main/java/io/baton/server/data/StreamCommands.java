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

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adding, listing and removing a stream's entries. */
final class StreamCommands {
    static final List<Command> ALL = List.of(
            Command.named("xadd")
                    .summary("Appends an entry to a stream.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax(
                            "key:key [NOMKSTREAM] [trim(strategy(MAXLEN|MINID) [operator('='=equal:token|'~'=approximately:token)] threshold [LIMIT=count:int])] id_or_auto('*'=auto_id:token|id) field_value(field value)...")
                    .arity(-5)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .tips("nondeterministic_output")
                    .runs(StreamCommands::add),
            Command.named("xtrim")
                    .summary("Removes a stream's oldest entries.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax(
                            "key:key trim(strategy(MAXLEN|MINID) [operator('='=equal:token|'~'=approximately:token)] threshold [LIMIT=count:int])")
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

    /** The id that XADD asks for: none at all, just the milliseconds, or a whole one. */
    private record WantedId(@Nullable StreamId id, boolean hasSequence) {
        static WantedId parse(Bytes word) {
            if (word.is("*")) {
                return new WantedId(null, false);
            }
            String text = word.toString();
            boolean open = text.endsWith("-*") && text.indexOf('-') == text.length() - 2;
            return new WantedId(
                    StreamIds.require(StreamIds.parse(open ? word.slice(0, word.length() - 2) : word, 0)), !open);
        }

        StreamId after(StreamId last, long nowMillis) {
            StreamId next = last.next();
            if (next == null) {
                throw CommandException.error("The stream has exhausted the last possible ID, unable to add more items");
            }
            if (id == null) {
                var now = new StreamId(nowMillis, 0);
                return now.isAfter(last) ? now : next;
            }
            StreamId chosen = !hasSequence && id.millis() == next.millis() ? next : id;
            if (!chosen.isAfter(last)) {
                throw CommandException.error(
                        "The ID specified in XADD is equal or smaller than the target stream top item");
            }
            return chosen;
        }
    }

    private StreamCommands() {}

    static void write(RespWriter reply, StreamValue.StreamEntry item) {
        reply.array(2).bulk(item.id().spelled()).array(item.fieldsAndValues().size());
        item.fieldsAndValues().forEach(reply::bulk);
    }

    static void write(RespWriter reply, StreamValue stream, long firstRank, long count, boolean backwards) {
        reply.array(count);
        stream.visit(firstRank, count, backwards, item -> write(reply, item));
    }

    private static void add(Call call) {
        var trim = new StreamTrim();
        boolean creates = true;
        int at = 2;
        for (int before = 0; at != before; ) {
            before = at;
            creates &= !call.is(at, "nomkstream");
            at = call.is(at, "nomkstream") ? at + 1 : trim.read(call, at);
        }
        WantedId wanted = at < call.size() ? WantedId.parse(call.argument(at)) : null;
        trim.check(call, false);
        int words = call.size() - at - 1;
        if (wanted == null || words < 2 || words % 2 != 0) {
            throw CommandException.wrongArity("xadd");
        }
        if (wanted.hasSequence() && StreamId.MIN.equals(wanted.id())) {
            throw CommandException.error("The ID specified in XADD must be greater than 0-0");
        }
        Bytes key = call.argument(1);
        StreamValue stream =
                creates ? call.values().findOrCreateStream(key) : call.values().findStream(key);
        if (stream == null) {
            call.reply().nil();
            return;
        }
        StreamId id = wanted.after(stream.lastId(), call.nowMillis());
        stream.append(id, call.request().words().subList(at + 1, call.size()));
        call.notify(EventClass.STREAM, "xadd", key);
        boolean trimmed = trim.apply(call, stream) > 0;
        Effect effect = call.replicateAs("XADD").with(key);
        Bytes spelled = id.spelled();
        (trimmed ? withLength(effect, stream) : effect).with(spelled).withWords(call.request(), at + 1);
        call.reply().bulk(spelled);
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
        if (stream != null && removed > 0) {
            withLength(call.replicateAs("XTRIM").with(call.argument(1)), stream);
        }
        call.reply().integer(removed);
    }

    /** A replica's nodes may end elsewhere, so it is told exactly what is left. */
    private static Effect withLength(Effect effect, StreamValue stream) {
        return effect.with("MAXLEN").with("=").with(stream.size());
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
