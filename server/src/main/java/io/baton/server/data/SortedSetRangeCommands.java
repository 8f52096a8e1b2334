package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.EventClass;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reading, counting, copying and removing runs of a sorted set's members. */
final class SortedSetRangeCommands {
    static final List<Command> ALL = List.of(
            Command.named("zrange")
                    .summary("Returns the members within a range of ranks, scores or names.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax(
                            "key:key start stop [sortby(BYSCORE|BYLEX)] [REV] [LIMIT=offset_count(offset:int count:int)] [WITHSCORES]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, null, false)),
            Command.named("zrevrange")
                    .summary("Returns the members between two ranks, highest first.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .deprecated("6.2.0", "ZRANGE REV")
                    .syntax("key:key start:int stop:int [WITHSCORES]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, RangeKind.RANK, true)),
            Command.named("zrangebyscore")
                    .summary("Returns the members between two scores.")
                    .in(CommandFamily.SORTED_SET, "1.0.5")
                    .deprecated("6.2.0", "ZRANGE BYSCORE")
                    .syntax("key:key min:double max:double [WITHSCORES] [LIMIT=offset_count(offset:int count:int)]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, RangeKind.SCORE, false)),
            Command.named("zrevrangebyscore")
                    .summary("Returns the members between two scores, highest first.")
                    .in(CommandFamily.SORTED_SET, "2.2.0")
                    .deprecated("6.2.0", "ZRANGE REV BYSCORE")
                    .syntax("key:key max:double min:double [WITHSCORES] [LIMIT=offset_count(offset:int count:int)]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, RangeKind.SCORE, true)),
            Command.named("zrangebylex")
                    .summary("Returns the members between two names.")
                    .in(CommandFamily.SORTED_SET, "2.8.9")
                    .deprecated("6.2.0", "ZRANGE BYLEX")
                    .syntax("key:key min max [LIMIT=offset_count(offset:int count:int)]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, RangeKind.LEX, false)),
            Command.named("zrevrangebylex")
                    .summary("Returns the members between two names, last first.")
                    .in(CommandFamily.SORTED_SET, "2.8.9")
                    .deprecated("6.2.0", "ZRANGE REV BYLEX")
                    .syntax("key:key max min [LIMIT=offset_count(offset:int count:int)]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> read(call, RangeKind.LEX, true)),
            Command.named("zrangestore")
                    .summary("Stores the members within a range.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax(
                            "dst:key src:key#1 min max [sortby(BYSCORE|BYLEX)] [REV] [LIMIT=offset_count(offset:int count:int)]")
                    .arity(-5)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .key(2, RO, ACCESS)
                    .runs(SortedSetRangeCommands::store),
            Command.named("zcount")
                    .summary("Counts the members between two scores.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax("key:key min:double max:double")
                    .arity(4)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> count(call, RangeKind.SCORE)),
            Command.named("zlexcount")
                    .summary("Counts the members between two names.")
                    .in(CommandFamily.SORTED_SET, "2.8.9")
                    .syntax("key:key min max")
                    .arity(4)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> count(call, RangeKind.LEX)),
            Command.named("zremrangebyrank")
                    .summary("Removes the members between two ranks.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax("key:key start:int stop:int")
                    .arity(4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(call -> remove(call, RangeKind.RANK)),
            Command.named("zremrangebyscore")
                    .summary("Removes the members between two scores.")
                    .in(CommandFamily.SORTED_SET, "1.2.0")
                    .syntax("key:key min:double max:double")
                    .arity(4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(call -> remove(call, RangeKind.SCORE)),
            Command.named("zremrangebylex")
                    .summary("Removes the members between two names.")
                    .in(CommandFamily.SORTED_SET, "2.8.9")
                    .syntax("key:key min max")
                    .arity(4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(call -> remove(call, RangeKind.LEX)));

    private record RangeQuery(
            RangeKind.MemberRange range, boolean reversed, boolean withScores, long offset, long limit) {
        /** Where the command's name implies the kind of range, it also fixes the direction. */
        static RangeQuery parse(Call call, int keyIndex, @Nullable RangeKind implied, boolean impliesReverse) {
            RangeKind by = implied;
            boolean reversed = impliesReverse;
            boolean withScores = false;
            long offset = 0;
            long limit = -1;
            for (int i = keyIndex + 3; i < call.size(); i++) {
                if (call.is(i, "withscores") && !call.has(CommandFlag.WRITE)) {
                    withScores = true;
                } else if (call.is(i, "limit") && i + 2 < call.size()) {
                    offset = call.integer(++i);
                    limit = call.integer(++i);
                } else if (call.is(i, "rev") && implied == null && !reversed) {
                    reversed = true;
                } else if (by == null && (call.is(i, "byscore") || call.is(i, "bylex"))) {
                    by = call.is(i, "bylex") ? RangeKind.LEX : RangeKind.SCORE;
                } else {
                    throw CommandException.syntax();
                }
            }
            by = by == null ? RangeKind.RANK : by;
            if (limit != -1 && by == RangeKind.RANK) {
                throw CommandException.error(
                        "syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
            }
            if (withScores && by == RangeKind.LEX) {
                throw CommandException.error("syntax error, WITHSCORES not supported in combination with BYLEX");
            }
            return new RangeQuery(
                    by.parse(call, keyIndex + 1, reversed),
                    reversed,
                    withScores,
                    by == RangeKind.RANK ? 0 : offset,
                    limit);
        }

        Span ranksIn(SortedSetValue set) {
            Span rest = offset < 0 ? Span.EMPTY : range.after(set, offset, reversed);
            return limit < 0 || limit >= rest.count() ? rest : rest.without(rest.count() - limit, !reversed);
        }
    }

    private SortedSetRangeCommands() {}

    static void reply(Call call, SortedSetValue set, Span ranks, boolean reversed, boolean withScores) {
        ElementReplies.beginItems(call, ranks.count(), withScores);
        visit(set, ranks, reversed, () -> ElementReplies.writeItem(call, set, withScores));
    }

    /** Puts the cursor on each of the ranks in turn. */
    static void visit(SortedSetValue set, Span ranks, boolean reversed, Runnable visitor) {
        boolean more = !ranks.isEmpty() && set.seek(reversed ? ranks.last() : ranks.first());
        for (long i = 0; more && i < ranks.count(); i++) {
            visitor.run();
            more = reversed ? set.previous() : set.next();
        }
    }

    private static void read(Call call, @Nullable RangeKind implied, boolean reversed) {
        RangeQuery query = RangeQuery.parse(call, 1, implied, reversed);
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        if (set == null) {
            call.reply().array(0);
        } else {
            reply(call, set, query.ranksIn(set), query.reversed(), query.withScores());
        }
    }

    private static void store(Call call) {
        RangeQuery query = RangeQuery.parse(call, 2, null, false);
        call.keyspace().countLookups(true);
        SortedSetValue source = call.values().findSortedSet(call.argument(2));
        SortedSetValue result = call.values().sortedSet(call.keyspace().draft(SortedSetType.PACKED));
        if (source != null) {
            visit(source, query.ranksIn(source), query.reversed(), () -> result.put(source.element(), source.score()));
        }
        new DestinationKey(call.argument(1), EventClass.ZSET, "zrangestore").store(call, result);
    }

    private static void count(Call call, RangeKind by) {
        RangeKind.MemberRange range = by.parse(call, 2, false);
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        call.reply().integer(set == null ? 0 : range.in(set).count());
    }

    private static void remove(Call call, RangeKind by) {
        RangeKind.MemberRange range = by.parse(call, 2, false);
        Bytes key = call.argument(1);
        SortedSetValue set = call.values().findSortedSet(key);
        Span ranks = set == null ? Span.EMPTY : range.in(set);
        if (set != null && !ranks.isEmpty()) {
            set.removeRange(ranks.first(), ranks.count());
            call.notify(EventClass.ZSET, call.command().name(), key);
            call.deleteIfEmpty(key, set);
        }
        call.reply().integer(ranks.count());
    }
}
