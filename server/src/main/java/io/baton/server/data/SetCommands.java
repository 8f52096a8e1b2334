package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.OW;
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
import io.baton.server.command.KeySpec;
import io.baton.store.type.Values;
import io.baton.store.type.set.SetAlgebra;
import io.baton.store.type.set.SetType;
import io.baton.store.type.set.SetValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sets. */
final class SetCommands {
    static final List<Command> ALL = List.of(
            Command.named("sadd")
                    .summary("Adds members to a set.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key member...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(SetCommands::add),
            Command.named("srem")
                    .summary("Removes members from a set.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key member...")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .runs(SetCommands::remove),
            Command.named("smove")
                    .summary("Moves a member from one set to another.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("source:key destination:key#1 member")
                    .arity(4)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, DELETE)
                    .key(2, RW, INSERT)
                    .runs(SetCommands::move),
            Command.named("scard")
                    .summary("Returns the number of members in a set.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(SetCommands::size),
            Command.named("sismember")
                    .summary("Tells whether a set has a member.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key member")
                    .arity(3)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(SetCommands::contains),
            Command.named("smismember")
                    .summary("Tells which of several members a set has.")
                    .in(CommandFamily.SET, "6.2.0")
                    .syntax("key:key member...")
                    .arity(-3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(SetCommands::containsEach),
            Command.named("smembers")
                    .summary("Returns a set's members.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output_order")
                    .runs(call -> replyWithAll(call, call.values().findSet(call.argument(1)))),
            Command.named("spop")
                    .summary("Removes and returns members at random.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key [count:int]")
                    .arity(-2)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, DELETE)
                    .tips("nondeterministic_output")
                    .runs(SetCommands::pop),
            Command.named("srandmember")
                    .summary("Returns members of a set at random.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key [count:int]")
                    .arity(-2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> ElementReplies.replyAtRandom(call, Values::findSet, null)),
            Command.named("sunion")
                    .summary("Returns the members that any of the sets has.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).toEnd())
                    .tips("nondeterministic_output_order")
                    .runs(call -> replyWithAll(call, combine(call, 1, SetAlgebra::union))),
            Command.named("sinter")
                    .summary("Returns the members that all the sets have.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).toEnd())
                    .tips("nondeterministic_output_order")
                    .runs(SetCommands::intersect),
            Command.named("sdiff")
                    .summary("Returns the members that only the first set has.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).toEnd())
                    .tips("nondeterministic_output_order")
                    .runs(call -> replyWithAll(call, combine(call, 1, SetAlgebra::difference))),
            Command.named("sunionstore")
                    .summary("Stores the union of sets.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("destination:key key:key#1...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).toEnd())
                    .runs(call -> store(call, SetAlgebra::union)),
            Command.named("sinterstore")
                    .summary("Stores the intersection of sets.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("destination:key key:key#1...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).toEnd())
                    .runs(call -> store(call, SetAlgebra::intersection)),
            Command.named("sdiffstore")
                    .summary("Stores the members that only the first set has.")
                    .in(CommandFamily.SET, "1.0.0")
                    .syntax("destination:key key:key#1...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).toEnd())
                    .runs(call -> store(call, SetAlgebra::difference)),
            Command.named("sintercard")
                    .summary("Counts the members that all the sets have.")
                    .in(CommandFamily.SET, "7.0.0")
                    .syntax("numkeys:int key:key... [LIMIT=limit:int]")
                    .arity(-3)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).counted())
                    .runs(SetCommands::countCommon));

    private SetCommands() {}

    static SetValue emptyDraft(Call call) {
        return call.values().set(call.keyspace().draft(SetType.INTEGERS));
    }

    /** The argument of {@code LIMIT}, for which 0 means none. */
    static long limit(Call call, int index) {
        long limit = call.integer(index, 0, Long.MAX_VALUE, "LIMIT can't be negative");
        return limit == 0 ? Long.MAX_VALUE : limit;
    }

    private static void add(Call call) {
        SetValue set = call.values().findOrCreateSet(call.argument(1));
        long added = 0;
        for (int i = 2; i < call.size(); i++) {
            added += set.add(call.argument(i)) ? 1 : 0;
        }
        if (added > 0) {
            call.notify(EventClass.SET, "sadd", call.argument(1));
        }
        call.reply().integer(added);
    }

    private static void remove(Call call) {
        SetValue set = call.values().findSet(call.argument(1));
        long removed = 0;
        for (int i = 2; set != null && i < call.size(); i++) {
            removed += set.remove(call.argument(i)) ? 1 : 0;
        }
        if (set != null && removed > 0) {
            announceRemoval(call, set, "srem");
        }
        call.reply().integer(removed);
    }

    private static void move(Call call) {
        Bytes targetKey = call.argument(2);
        Bytes member = call.argument(3);
        SetValue source = call.values().findSet(call.argument(1));
        if (source == null) {
            call.reply().integer(0);
            return;
        }
        SetValue target = call.values().findSet(targetKey);
        boolean found = source.contains(member);
        if (found && !targetKey.equals(call.argument(1))) {
            source.remove(member);
            announceRemoval(call, source, "srem");
            if ((target != null ? target : call.values().findOrCreateSet(targetKey)).add(member)) {
                call.notify(EventClass.SET, "sadd", targetKey);
            }
        }
        call.reply().integer(found);
    }

    private static void size(Call call) {
        SetValue set = call.values().findSet(call.argument(1));
        call.reply().integer(set == null ? 0 : set.size());
    }

    private static void contains(Call call) {
        SetValue set = call.values().findSet(call.argument(1));
        call.reply().integer(set != null && set.contains(call.argument(2)));
    }

    private static void containsEach(Call call) {
        SetValue set = call.values().findSet(call.argument(1));
        call.reply().array(call.size() - 2L);
        for (int i = 2; i < call.size(); i++) {
            call.reply().integer(set != null && set.contains(call.argument(i)));
        }
    }

    private static void pop(Call call) {
        if (call.size() > 3) {
            throw CommandException.syntax();
        }
        boolean counted = call.size() == 3;
        long count = counted ? call.count(2) : 1;
        Bytes key = call.argument(1);
        SetValue set = call.values().findSet(key);
        if (set == null && !counted) {
            call.reply().nil();
        } else if (set == null || count == 0) {
            call.reply().set(0);
        } else if (counted && count >= set.size()) {
            replyWithAll(call, set);
            call.notify(EventClass.SET, "spop", key);
            call.database().delete(set.entry());
            call.notify(EventClass.GENERIC, "del", key);
            call.replicateAs("DEL").with(key);
        } else {
            if (counted) {
                call.reply().set(count);
            }
            takeAtRandom(call, set, count);
            announceRemoval(call, set, "spop");
        }
    }

    private static void takeAtRandom(Call call, SetValue set, long count) {
        for (long left = count; left > 0; left -= DestinationKey.ELEMENTS_PER_EFFECT) {
            Effect effect = call.replicateAs("SREM").with(call.argument(1));
            for (long i = Math.min(left, DestinationKey.ELEMENTS_PER_EFFECT); i > 0; i--) {
                Bytes member = set.take(call.keyspace().random().nextLong(set.size()));
                effect.with(member);
                call.reply().bulk(member);
            }
        }
    }

    private static void intersect(Call call) {
        List<SetValue> sets = sources(call, 1, call.size());
        RespWriter.DeferredHeader header = call.reply().deferHeader();
        header.set(SetAlgebra.visitCommon(sets, Long.MAX_VALUE, call.reply()::bulk));
    }

    private static void countCommon(Call call) {
        long keyCount = call.integer(1, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keyCount > call.size() - 2) {
            throw CommandException.error("Number of keys can't be greater than number of args");
        }
        int end = 2 + (int) keyCount;
        long limit = Long.MAX_VALUE;
        for (int i = end; i < call.size(); i += 2) {
            if (!call.is(i, "limit") || i + 1 == call.size()) {
                throw CommandException.syntax();
            }
            limit = limit(call, i + 1);
        }
        call.reply().integer(SetAlgebra.visitCommon(sources(call, 2, end), limit, member -> {}));
    }

    private static void store(Call call, SetAlgebra.SetOperation operation) {
        new DestinationKey(call.argument(1), EventClass.SET, call.command().name())
                .store(call, combine(call, 2, operation));
    }

    private static SetValue combine(Call call, int firstKey, SetAlgebra.SetOperation operation) {
        SetValue result = emptyDraft(call);
        operation.apply(sources(call, firstKey, call.size()), result);
        return result;
    }

    private static List<SetValue> sources(Call call, int from, int to) {
        call.keyspace().countLookups(true);
        List<SetValue> sets = new ArrayList<>();
        for (int i = from; i < to; i++) {
            SetValue set = call.values().findSet(call.argument(i));
            sets.add(set != null ? set : emptyDraft(call));
        }
        return sets;
    }

    private static void replyWithAll(Call call, @Nullable SetValue set) {
        call.reply().set(set == null ? 0 : set.size());
        if (set != null) {
            ElementReplies.write(call, set, new Span(0, set.size()));
        }
    }

    private static void announceRemoval(Call call, SetValue set, String event) {
        call.notify(EventClass.SET, event, call.argument(1));
        call.deleteIfEmpty(call.argument(1), set);
    }
}
