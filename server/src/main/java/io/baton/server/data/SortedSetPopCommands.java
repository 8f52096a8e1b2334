package io.baton.server.data;

import static io.baton.server.command.CommandFlag.BLOCKING;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RW;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.server.command.Timeouts;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.List;

/** Taking the lowest or highest members of sorted sets, at once or when they arrive. */
final class SortedSetPopCommands {
    private final BlockingPop blocking;

    SortedSetPopCommands(KeyWaiters waiters) {
        blocking = new BlockingPop(waiters, SortedSetType.class);
    }

    List<Command> commands() {
        return List.of(
                Command.named("zpopmin")
                        .summary("Removes and returns the members with the lowest scores.")
                        .in(CommandFamily.SORTED_SET, "5.0.0")
                        .syntax("key:key [count:int]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, DELETE)
                        .runs(call -> pop(call, false)),
                Command.named("zpopmax")
                        .summary("Removes and returns the members with the highest scores.")
                        .in(CommandFamily.SORTED_SET, "5.0.0")
                        .syntax("key:key [count:int]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, DELETE)
                        .runs(call -> pop(call, true)),
                Command.named("bzpopmin")
                        .summary("Pops the lowest member of the first sorted set that has one, waiting if need be.")
                        .in(CommandFamily.SORTED_SET, "5.0.0")
                        .syntax("key:key... timeout:double")
                        .arity(-3)
                        .flags(WRITE, NOSCRIPT, BLOCKING, FAST)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).range(-2, 1, 0))
                        .runs(call -> popOrWait(call, false)),
                Command.named("bzpopmax")
                        .summary("Pops the highest member of the first sorted set that has one, waiting if need be.")
                        .in(CommandFamily.SORTED_SET, "5.0.0")
                        .syntax("key:key... timeout:double")
                        .arity(-3)
                        .flags(WRITE, NOSCRIPT, BLOCKING, FAST)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).range(-2, 1, 0))
                        .runs(call -> popOrWait(call, true)),
                Command.named("zmpop")
                        .summary("Pops members from the first sorted set that has any.")
                        .in(CommandFamily.SORTED_SET, "7.0.0")
                        .syntax("numkeys:int key:key... where(MIN|MAX) [COUNT=count:int]")
                        .arity(-4)
                        .flags(WRITE)
                        .keys(KeySpec.at(1, RW, ACCESS, DELETE).counted())
                        .runs(SortedSetPopCommands::popMany),
                Command.named("bzmpop")
                        .summary("Pops members from the first sorted set that has any, waiting if need be.")
                        .in(CommandFamily.SORTED_SET, "7.0.0")
                        .syntax("timeout:double numkeys:int key:key... where(MIN|MAX) [COUNT=count:int]")
                        .arity(-5)
                        .flags(WRITE, BLOCKING)
                        .keys(KeySpec.at(2, RW, ACCESS, DELETE).counted())
                        .runs(this::popManyOrWait));
    }

    private static void pop(Call call, boolean highest) {
        if (call.size() > 3) {
            throw CommandException.syntax();
        }
        long wanted = call.size() == 3 ? call.count(2) : 1;
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        if (set == null || wanted == 0) {
            call.reply().array(0);
            return;
        }
        long count = Math.min(wanted, set.size());
        boolean paired = call.size() == 3 && call.reply().isResp3();
        call.reply().array(paired ? count : 2 * count);
        take(call, call.argument(1), set, highest, count, paired);
    }

    private void popOrWait(Call call, boolean highest) {
        long timeoutMillis = Timeouts.inSeconds(call, call.size() - 1);
        blocking.serveOrWait(call, Span.between(1, call.size() - 1L), timeoutMillis, (served, key) -> {
            SortedSetValue set = served.values().findSortedSet(key);
            if (set != null) {
                served.reply().array(3).bulk(key);
                served.replicateAs(popCommand(highest)).with(key);
                take(served, key, set, highest, 1, false);
            }
            return set != null;
        });
    }

    private static void popMany(Call call) {
        MultiPop request = MultiPop.parse(call, 1, "min", "max");
        if (!BlockingPop.tryEach(call, request.keys(), popping(request))) {
            call.reply().nilArray();
        }
    }

    private void popManyOrWait(Call call) {
        MultiPop request = MultiPop.parse(call, 2, "min", "max");
        blocking.serveOrWait(call, request.keys(), Timeouts.inSeconds(call, 1), popping(request));
    }

    private static KeyWaiters.Attempt popping(MultiPop request) {
        boolean highest = !request.fromStart();
        return (call, key) -> {
            SortedSetValue set = call.values().findSortedSet(key);
            if (set != null) {
                long count = Math.min(request.count(), set.size());
                call.reply().array(2).bulk(key).array(count);
                call.replicateAs(popCommand(highest)).with(key).with(count);
                take(call, key, set, highest, count, true);
            }
            return set != null;
        };
    }

    private static void take(Call call, Bytes key, SortedSetValue set, boolean highest, long count, boolean paired) {
        var ranks = new Span(highest ? set.size() - count : 0, count);
        SortedSetRangeCommands.visit(set, ranks, highest, () -> {
            (paired ? call.reply().array(2) : call.reply()).bulk(set.element());
            call.replyWith(set.score());
        });
        set.removeRange(ranks.first(), count);
        call.notify(EventClass.ZSET, highest ? "zpopmax" : "zpopmin", key);
        call.deleteIfEmpty(key, set);
    }

    private static String popCommand(boolean highest) {
        return highest ? "ZPOPMAX" : "ZPOPMIN";
    }
}
