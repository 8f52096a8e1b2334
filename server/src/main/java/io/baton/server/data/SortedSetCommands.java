package io.baton.server.data;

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
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.store.type.Values;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adding, finding and removing the members of sorted sets by name. */
final class SortedSetCommands {
    static final List<Command> ALL = List.of(
            Command.named("zadd")
                    .summary("Adds members to a sorted set, or changes their scores.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax(
                            "key:key [condition(NX|XX)] [comparison(GT|LT)] [CH=change:token] [INCR=increment:token] score_member(score:double member)...")
                    .arity(-4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .runs(call -> add(call, 0)),
            Command.named("zincrby")
                    .summary("Adds to a member's score.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax("key:key increment:int member")
                    .arity(4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(call -> add(call, ScoreUpdate.INCREMENTS)),
            Command.named("zrem")
                    .summary("Removes members from a sorted set.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax("key:key member...")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .runs(SortedSetCommands::remove),
            Command.named("zcard")
                    .summary("Returns the number of members in a sorted set.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(SortedSetCommands::size),
            Command.named("zscore")
                    .summary("Returns a member's score.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax("key:key member")
                    .arity(3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> scores(call, false)),
            Command.named("zmscore")
                    .summary("Returns several members' scores.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax("key:key member...")
                    .arity(-3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> scores(call, true)),
            Command.named("zrank")
                    .summary("Returns a member's position, from the lowest score.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax("key:key member [WITHSCORE]")
                    .arity(-3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> rank(call, false)),
            Command.named("zrevrank")
                    .summary("Returns a member's position, from the highest score.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax("key:key member [WITHSCORE]")
                    .arity(-3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> rank(call, true)),
            Command.named("zrandmember")
                    .summary("Returns members of a sorted set at random.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax("key:key [options(count:int [WITHSCORES])]")
                    .arity(-2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> ElementReplies.replyAtRandom(call, Values::findSortedSet, "withscores")));

    private SortedSetCommands() {}

    /** Null if the key is missing and the options allow no new member. */
    static @Nullable SortedSetValue findForUpdate(Call call, int options) {
        return ScoreUpdate.has(options, ScoreUpdate.ONLY_EXISTING)
                ? call.values().findSortedSet(call.argument(1))
                : call.values().findOrCreateSortedSet(call.argument(1));
    }

    /** Returns whether the member is new or has another score now. */
    static boolean update(SortedSetValue set, int options, Bytes member, double given) {
        double score = options == 0 ? given : ScoreUpdate.resolve(options, set.scoreOf(member), given);
        return !Double.isNaN(score) && set.put(member, score) != score;
    }

    static void finishUpdate(Call call, int options, long added, long changed) {
        if (changed > 0) {
            call.notify(EventClass.ZSET, "zadd", call.argument(1));
        }
        call.reply().integer(ScoreUpdate.has(options, ScoreUpdate.COUNTS_CHANGES) ? changed : added);
    }

    private static void add(Call call, int impliedOptions) {
        int options = impliedOptions;
        int first = 2;
        while (ScoreUpdate.option(call, first) != 0) {
            options |= ScoreUpdate.option(call, first++);
        }
        if (first == call.size() || (call.size() - first) % 2 != 0) {
            throw CommandException.syntax();
        }
        ScoreUpdate.check(options, (call.size() - first) / 2);
        // A bad score anywhere must leave the set alone.
        for (int i = first; i < call.size(); i += 2) {
            call.floating(i);
        }
        SortedSetValue set = findForUpdate(call, options);
        if (ScoreUpdate.has(options, ScoreUpdate.INCREMENTS)) {
            increment(call, set, options, first);
        } else if (set == null) {
            call.reply().integer(0);
        } else {
            updateAll(call, set, options, first);
        }
    }

    private static void updateAll(Call call, SortedSetValue set, int options, int first) {
        long sizeBefore = set.size();
        long changed = 0;
        for (int i = first; i < call.size(); i += 2) {
            changed += update(set, options, call.argument(i + 1), call.floating(i)) ? 1 : 0;
        }
        finishUpdate(call, options, set.size() - sizeBefore, changed);
    }

    private static void increment(Call call, @Nullable SortedSetValue set, int options, int at) {
        Bytes member = call.argument(at + 1);
        double score = set == null ? Double.NaN : ScoreUpdate.resolve(options, set.scoreOf(member), call.floating(at));
        if (set != null && update(set, 0, member, score)) {
            call.notify(EventClass.ZSET, "zincr", call.argument(1));
        }
        replyWithScore(call, score);
    }

    private static void remove(Call call) {
        Bytes key = call.argument(1);
        SortedSetValue set = call.values().findSortedSet(key);
        long removed = 0;
        for (int i = 2; set != null && i < call.size(); i++) {
            removed += set.remove(call.argument(i)) ? 1 : 0;
        }
        if (set != null && removed > 0) {
            call.notify(EventClass.ZSET, "zrem", key);
            call.deleteIfEmpty(key, set);
        }
        call.reply().integer(removed);
    }

    private static void size(Call call) {
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        call.reply().integer(set == null ? 0 : set.size());
    }

    private static void scores(Call call, boolean asArray) {
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        if (asArray) {
            call.reply().array(call.size() - 2L);
        }
        for (int i = 2; i < call.size(); i++) {
            replyWithScore(call, set == null ? Double.NaN : set.scoreOf(call.argument(i)));
        }
    }

    private static void rank(Call call, boolean fromHighest) {
        boolean withScore = call.is(3, "withscore");
        if (call.size() > (withScore ? 4 : 3)) {
            throw call.size() == 4 && call.compatibility().is74()
                    ? CommandException.syntax()
                    : CommandException.wrongArity(call.command().name());
        }
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        long rank = set == null ? -1 : set.rankOf(call.argument(2));
        if (set != null && rank >= 0) {
            (withScore ? call.reply().array(2) : call.reply()).integer(fromHighest ? set.size() - 1 - rank : rank);
            if (withScore) {
                call.replyWith(set.scoreOf(call.argument(2)));
            }
        } else if (withScore) {
            call.reply().nilArray();
        } else {
            call.reply().nil();
        }
    }

    private static void replyWithScore(Call call, double score) {
        if (Double.isNaN(score)) {
            call.reply().nil();
        } else {
            call.replyWith(score);
        }
    }
}
