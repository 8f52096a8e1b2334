package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.list.ListValue.End;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Adding to lists, reading them and editing them in the middle. */
final class ListCommands {
    static final List<Command> ALL = List.of(
            Command.named("lpush")
                    .summary("Adds elements at a list's head.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key element...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(call -> push(call, End.LEFT, true)),
            Command.named("rpush")
                    .summary("Adds elements at a list's tail.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key element...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(call -> push(call, End.RIGHT, true)),
            Command.named("lpushx")
                    .summary("Adds elements at the head of a list that exists.")
                    .in(CommandFamily.LIST, "2.2.0")
                    .syntax("key:key element...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(call -> push(call, End.LEFT, false)),
            Command.named("rpushx")
                    .summary("Adds elements at the tail of a list that exists.")
                    .in(CommandFamily.LIST, "2.2.0")
                    .syntax("key:key element...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(call -> push(call, End.RIGHT, false)),
            Command.named("llen")
                    .summary("Returns a list's length.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(ListCommands::length),
            Command.named("lindex")
                    .summary("Returns the element at an index.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key index:int")
                    .arity(3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(ListCommands::get),
            Command.named("lset")
                    .summary("Replaces the element at an index.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key index:int element")
                    .arity(4)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, UPDATE)
                    .runs(ListCommands::set),
            Command.named("lrange")
                    .summary("Returns the elements between two indexes.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key start:int stop:int")
                    .arity(4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(ListCommands::range),
            Command.named("ltrim")
                    .summary("Keeps only the elements between two indexes.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key start:int stop:int")
                    .arity(4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(ListCommands::trim),
            Command.named("lrem")
                    .summary("Removes occurrences of an element.")
                    .in(CommandFamily.LIST, "1.0.0")
                    .syntax("key:key count:int element")
                    .arity(4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(ListCommands::remove),
            Command.named("linsert")
                    .summary("Adds an element next to another.")
                    .in(CommandFamily.LIST, "2.2.0")
                    .syntax("key:key where(BEFORE|AFTER) pivot element")
                    .arity(5)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, INSERT)
                    .runs(ListCommands::insert),
            Command.named("lpos")
                    .summary("Returns the indexes at which an element occurs.")
                    .in(CommandFamily.LIST, "6.0.6")
                    .syntax("key:key element [RANK=rank:int] [COUNT=num-matches:int] [MAXLEN=len:int]")
                    .arity(-3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(ListCommands::positions));

    private ListCommands() {}

    static String pushEvent(End end) {
        return end == End.LEFT ? "lpush" : "rpush";
    }

    private static void push(Call call, End end, boolean creates) {
        Bytes key = call.argument(1);
        ListValue list =
                creates ? call.values().findOrCreateList(key) : call.values().findList(key);
        if (list == null) {
            call.reply().integer(0);
            return;
        }
        for (int i = 2; i < call.size(); i++) {
            list.push(end, call.argument(i));
        }
        call.notify(EventClass.LIST, pushEvent(end), key);
        call.reply().integer(list.size());
    }

    private static void length(Call call) {
        ListValue list = call.values().findList(call.argument(1));
        call.reply().integer(list == null ? 0 : list.size());
    }

    private static void get(Call call) {
        ListValue list = call.values().findList(call.argument(1));
        long index = list == null ? -1 : index(call, list);
        call.reply().bulkOrNil(list != null && index >= 0 && list.seek(index) ? list.element() : null);
    }

    private static void set(Call call) {
        ListValue list = call.values().findList(call.argument(1));
        if (list == null) {
            throw CommandException.noSuchKey();
        }
        long index = index(call, list);
        if (index < 0 || index >= list.size()) {
            throw CommandException.error("index out of range");
        }
        list.set(index, call.argument(3));
        call.notify(EventClass.LIST, "lset", call.argument(1));
        call.reply().ok();
    }

    private static long index(Call call, ListValue list) {
        long index = call.integer(2);
        return index < 0 ? index + list.size() : index;
    }

    private static void range(Call call) {
        long start = call.integer(2);
        long end = call.integer(3);
        ListValue list = call.values().findList(call.argument(1));
        if (list == null) {
            call.reply().array(0);
            return;
        }
        Span span = Span.ofIndexes(start, end, list.size());
        call.reply().array(span.count());
        ElementReplies.write(call, list, span);
    }

    private static void trim(Call call) {
        long start = call.integer(2);
        long end = call.integer(3);
        Bytes key = call.argument(1);
        ListValue list = call.values().findList(key);
        if (list != null) {
            Span kept = Span.ofIndexes(start, end, list.size());
            list.removeRange(0, kept.first());
            list.removeRange(kept.count(), list.size() - kept.count());
            call.notify(EventClass.LIST, "ltrim", key);
            call.deleteIfEmpty(key, list);
        }
        call.reply().ok();
    }

    private static void remove(Call call) {
        long count = call.integer(2);
        long limit = count == 0 || count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
        Bytes key = call.argument(1);
        ListValue list = call.values().findList(key);
        long removed = list == null ? 0 : list.remove(call.argument(3), count < 0 ? End.RIGHT : End.LEFT, limit);
        if (list != null && removed > 0) {
            call.notify(EventClass.LIST, "lrem", key);
            call.deleteIfEmpty(key, list);
        }
        call.reply().integer(removed);
    }

    private static void insert(Call call) {
        boolean after = call.is(2, "after");
        if (!after && !call.is(2, "before")) {
            throw CommandException.syntax();
        }
        ListValue list = call.values().findList(call.argument(1));
        long pivot = list == null ? -1 : list.indexOf(call.argument(3));
        if (list == null || pivot < 0) {
            call.reply().integer(list == null ? 0 : -1);
            return;
        }
        list.insert(after ? pivot + 1 : pivot, call.argument(4));
        call.notify(EventClass.LIST, "linsert", call.argument(1));
        call.reply().integer(list.size());
    }

    private static void positions(Call call) {
        long rank = 1;
        long count = -1;
        long maxLength = 0;
        for (int i = 3; i < call.size(); i += 2) {
            boolean hasValue = i + 1 < call.size();
            if (hasValue && call.is(i, "rank")) {
                rank = call.integer(i + 1);
                if (rank == 0) {
                    throw CommandException.error("RANK can't be zero: use 1 to start from the first match, 2 from"
                            + " the second ... or use negative to start from the end of the list");
                }
            } else if (hasValue && call.is(i, "count")) {
                count = call.integer(i + 1, 0, Long.MAX_VALUE, "COUNT can't be negative");
            } else if (hasValue && call.is(i, "maxlen")) {
                maxLength = call.integer(i + 1, 0, Long.MAX_VALUE, "MAXLEN can't be negative");
            } else {
                throw CommandException.syntax();
            }
        }
        if (rank == Long.MIN_VALUE) {
            // The smallest rank cannot be negated, and with it Redis neither skips matches nor stops at the count.
            rank = -1;
            count = Math.min(count, 0);
        }
        ListValue list = call.values().findList(call.argument(1));
        LongStream matches = list == null
                ? LongStream.empty()
                : list.indexesOf(call.argument(2), rank < 0 ? End.RIGHT : End.LEFT, orAll(maxLength))
                        .skip(Math.abs(rank) - 1);
        if (count < 0) {
            matches.findFirst().ifPresentOrElse(call.reply()::integer, call.reply()::nil);
        } else {
            long[] indexes = matches.limit(orAll(count)).toArray();
            call.reply().array(indexes.length);
            Arrays.stream(indexes).forEach(call.reply()::integer);
        }
    }

    private static long orAll(long limit) {
        return limit == 0 ? Long.MAX_VALUE : limit;
    }
}
