package io.baton.server.data;

import static io.baton.server.command.CommandFlag.BLOCKING;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.RW;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.server.command.Timeouts;
import io.baton.store.type.list.ListType;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.list.ListValue.End;
import java.util.List;

/** Taking elements off the ends of lists, at once or when they arrive. */
final class ListPopCommands {
    private final BlockingPop blocking;

    ListPopCommands(KeyWaiters waiters) {
        blocking = new BlockingPop(waiters, ListType.class);
    }

    List<Command> commands() {
        return List.of(
                Command.named("lpop")
                        .summary("Removes and returns a list's first elements.")
                        .in(CommandFamily.LIST, "1.0.0")
                        .syntax("key:key [count:int]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, DELETE)
                        .runs(call -> pop(call, End.LEFT)),
                Command.named("rpop")
                        .summary("Removes and returns a list's last elements.")
                        .in(CommandFamily.LIST, "1.0.0")
                        .syntax("key:key [count:int]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, DELETE)
                        .runs(call -> pop(call, End.RIGHT)),
                Command.named("blpop")
                        .summary("Pops the head of the first list that has one, waiting if need be.")
                        .in(CommandFamily.LIST, "2.0.0")
                        .syntax("key:key... timeout:double")
                        .arity(-3)
                        .flags(WRITE, NOSCRIPT, BLOCKING)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).range(-2, 1, 0))
                        .runs(call -> popOrWait(call, End.LEFT)),
                Command.named("brpop")
                        .summary("Pops the tail of the first list that has one, waiting if need be.")
                        .in(CommandFamily.LIST, "2.0.0")
                        .syntax("key:key... timeout:double")
                        .arity(-3)
                        .flags(WRITE, NOSCRIPT, BLOCKING)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).range(-2, 1, 0))
                        .runs(call -> popOrWait(call, End.RIGHT)),
                Command.named("lmpop")
                        .summary("Pops elements from the first list that has any.")
                        .in(CommandFamily.LIST, "7.0.0")
                        .syntax("numkeys:int key:key... where(LEFT|RIGHT) [COUNT=count:int]")
                        .arity(-4)
                        .flags(WRITE)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).counted())
                        .runs(ListPopCommands::popMany),
                Command.named("blmpop")
                        .summary("Pops elements from the first list that has any, waiting if need be.")
                        .in(CommandFamily.LIST, "7.0.0")
                        .syntax("timeout:double numkeys:int key:key... where(LEFT|RIGHT) [COUNT=count:int]")
                        .arity(-5)
                        .flags(WRITE, BLOCKING)
                        .keys(KeySpec.at(2, RW, ACCESS, DELETE).counted())
                        .runs(this::popManyOrWait),
                Command.named("lmove")
                        .summary("Moves an element from one list's end to another's.")
                        .in(CommandFamily.LIST, "6.2.0")
                        .syntax("source:key destination:key#1 wherefrom(LEFT|RIGHT) whereto(LEFT|RIGHT)")
                        .arity(5)
                        .flags(WRITE, DENYOOM)
                        .key(1, RW, ACCESS, DELETE)
                        .key(2, RW, INSERT)
                        .runs(call -> move(call, end(call, 3), end(call, 4))),
                Command.named("rpoplpush")
                        .summary("Moves one list's tail to another's head.")
                        .in(CommandFamily.LIST, "1.2.0")
                        .deprecated("6.2.0", "LMOVE RIGHT LEFT")
                        .syntax("source:key destination:key#1")
                        .arity(3)
                        .flags(WRITE, DENYOOM)
                        .key(1, RW, ACCESS, DELETE)
                        .key(2, RW, INSERT)
                        .runs(call -> move(call, End.RIGHT, End.LEFT)),
                Command.named("blmove")
                        .summary("Moves an element between lists, waiting if need be.")
                        .in(CommandFamily.LIST, "6.2.0")
                        .syntax("source:key destination:key#1 wherefrom(LEFT|RIGHT) whereto(LEFT|RIGHT) timeout:double")
                        .arity(6)
                        .flags(WRITE, DENYOOM, NOSCRIPT, BLOCKING)
                        .key(1, RW, ACCESS, DELETE)
                        .key(2, RW, INSERT)
                        .runs(call -> moveOrWait(call, end(call, 3), end(call, 4))),
                Command.named("brpoplpush")
                        .summary("Moves one list's tail to another's head, waiting if need be.")
                        .in(CommandFamily.LIST, "2.2.0")
                        .deprecated("6.2.0", "BLMOVE RIGHT LEFT")
                        .syntax("source:key destination:key#1 timeout:double")
                        .arity(4)
                        .flags(WRITE, DENYOOM, NOSCRIPT, BLOCKING)
                        .key(1, RW, ACCESS, DELETE)
                        .key(2, RW, INSERT)
                        .runs(call -> moveOrWait(call, End.RIGHT, End.LEFT)));
    }

    private static void pop(Call call, End end) {
        if (call.size() > 3) {
            throw CommandException.wrongArity(call.command().name());
        }
        boolean counted = call.size() == 3;
        long count = counted ? call.count(2) : 1;
        Bytes key = call.argument(1);
        ListValue list = call.values().findList(key);
        if (list == null && counted) {
            call.reply().nilArray();
        } else if (list == null) {
            call.reply().nil();
        } else if (counted) {
            popInto(call, key, list, end, Math.min(count, list.size()));
        } else {
            call.reply().bulk(list.pop(end));
            announcePop(call, key, list, end);
        }
    }

    private void popOrWait(Call call, End end) {
        long timeoutMillis = Timeouts.inSeconds(call, call.size() - 1);
        blocking.serveOrWait(call, Span.between(1, call.size() - 1L), timeoutMillis, (served, key) -> {
            ListValue list = served.values().findList(key);
            if (list != null) {
                served.reply().array(2).bulk(key).bulk(list.pop(end));
                served.replicateAs(popCommand(end)).with(key);
                announcePop(served, key, list, end);
            }
            return list != null;
        });
    }

    private static void popMany(Call call) {
        MultiPop request = MultiPop.parse(call, 1, "left", "right");
        if (!BlockingPop.tryEach(call, request.keys(), popping(request))) {
            call.reply().nilArray();
        }
    }

    private void popManyOrWait(Call call) {
        MultiPop request = MultiPop.parse(call, 2, "left", "right");
        blocking.serveOrWait(call, request.keys(), Timeouts.inSeconds(call, 1), popping(request));
    }

    private static KeyWaiters.Attempt popping(MultiPop request) {
        End end = request.fromStart() ? End.LEFT : End.RIGHT;
        return (call, key) -> {
            ListValue list = call.values().findList(key);
            if (list != null) {
                long count = Math.min(request.count(), list.size());
                call.reply().array(2).bulk(key);
                call.replicateAs(popCommand(end)).with(key).with(count);
                popInto(call, key, list, end, count);
            }
            return list != null;
        };
    }

    private static void popInto(Call call, Bytes key, ListValue list, End end, long count) {
        call.reply().array(count);
        list.seek(end);
        for (long i = 0; i < count; i++, list.stepFrom(end)) {
            call.reply().bulk(list.element());
        }
        if (count > 0) {
            list.removeRange(end == End.LEFT ? 0 : list.size() - count, count);
            announcePop(call, key, list, end);
        }
    }

    private static void move(Call call, End from, End to) {
        if (!tryMove(call, from, to)) {
            call.reply().nil();
        }
    }

    private void moveOrWait(Call call, End from, End to) {
        long timeoutMillis = Timeouts.inSeconds(call, call.size() - 1);
        boolean namesEnds = call.size() > 4;
        KeyWaiters.Attempt attempt = (served, key) -> {
            boolean moved = tryMove(served, from, to);
            if (moved) {
                Effect effect = served.replicateAs(namesEnds ? "LMOVE" : "RPOPLPUSH")
                        .with(key)
                        .with(served.argument(2));
                if (namesEnds) {
                    effect.with(from.name()).with(to.name());
                }
            }
            return moved;
        };
        if (call.mayBlock()) {
            blocking.serveOrWait(call, new Span(1, 1), timeoutMillis, attempt);
        } else if (!attempt.tryKey(call, call.argument(1))) {
            call.reply().nil();
        }
    }

    private static boolean tryMove(Call call, End from, End to) {
        ListValue source = call.values().findList(call.argument(1));
        if (source == null) {
            return false;
        }
        ListValue target = call.values().findOrCreateList(call.argument(2));
        source.seek(from);
        // Pushing first means that running out of memory loses nothing.
        target.push(to, source.element());
        call.notify(EventClass.LIST, ListCommands.pushEvent(to), call.argument(2));
        call.reply().bulk(source.pop(from));
        announcePop(call, call.argument(1), source, from);
        return true;
    }

    private static void announcePop(Call call, Bytes key, ListValue list, End end) {
        call.notify(EventClass.LIST, end == End.LEFT ? "lpop" : "rpop", key);
        call.deleteIfEmpty(key, list);
    }

    private static String popCommand(End end) {
        return end == End.LEFT ? "LPOP" : "RPOP";
    }

    private static End end(Call call, int index) {
        return EnumArguments.choose(call, index, End.values());
    }
}
