package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.set.SetType;
import io.baton.store.type.sortedset.ScoreAlgebra;
import io.baton.store.type.sortedset.ScoreAlgebra.Aggregate;
import io.baton.store.type.sortedset.ScoreAlgebra.WeightedSet;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.sortedset.SortedSetValue;
import io.baton.store.value.WrongTypeException;
import java.util.ArrayList;
import java.util.List;

/** Combining sorted sets. */
final class SortedSetAlgebraCommands {
    static final List<Command> ALL = List.of(
            Command.named("zunion")
                    .summary("Returns the members that any of the sorted sets has.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax(
                            "numkeys:int key:key... [WEIGHTS=weight:int...] [AGGREGATE=aggregate(SUM|MIN|MAX|COUNT)] [WITHSCORES]")
                    .arity(-3)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).counted())
                    .runs(call -> read(call, ScoreOperation.UNION)),
            Command.named("zinter")
                    .summary("Returns the members that all the sorted sets have.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax(
                            "numkeys:int key:key... [WEIGHTS=weight:int...] [AGGREGATE=aggregate(SUM|MIN|MAX|COUNT)] [WITHSCORES]")
                    .arity(-3)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).counted())
                    .runs(call -> read(call, ScoreOperation.INTERSECTION)),
            Command.named("zdiff")
                    .summary("Returns the members that only the first sorted set has.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax("numkeys:int key:key... [WITHSCORES]")
                    .arity(-3)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).counted())
                    .runs(call -> read(call, ScoreOperation.DIFFERENCE)),
            Command.named("zunionstore")
                    .summary("Stores the union of sorted sets.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax(
                            "destination:key numkeys:int key:key#1... [WEIGHTS=weight:int...] [AGGREGATE=aggregate(SUM|MIN|MAX|COUNT)]")
                    .arity(-4)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).counted())
                    .runs(call -> store(call, ScoreOperation.UNION)),
            Command.named("zinterstore")
                    .summary("Stores the intersection of sorted sets.")
                    .in(CommandFamily.SORTED_SET, "2.0.0")
                    .syntax(
                            "destination:key numkeys:int key:key#1... [WEIGHTS=weight:int...] [AGGREGATE=aggregate(SUM|MIN|MAX|COUNT)]")
                    .arity(-4)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).counted())
                    .runs(call -> store(call, ScoreOperation.INTERSECTION)),
            Command.named("zdiffstore")
                    .summary("Stores the members that only the first sorted set has.")
                    .in(CommandFamily.SORTED_SET, "6.2.0")
                    .syntax("destination:key numkeys:int key:key#1...")
                    .arity(-4)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .keys(KeySpec.at(2, RO, ACCESS).counted())
                    .runs(call -> store(call, ScoreOperation.DIFFERENCE)),
            Command.named("zintercard")
                    .summary("Counts the members that all the sorted sets have.")
                    .in(CommandFamily.SORTED_SET, "7.0.0")
                    .syntax("numkeys:int key:key... [LIMIT=limit:int]")
                    .arity(-3)
                    .flags(READONLY)
                    .keys(KeySpec.at(1, RO, ACCESS).counted())
                    .runs(SortedSetAlgebraCommands::countCommon));

    private enum ScoreOperation {
        UNION,
        INTERSECTION,
        DIFFERENCE
    }

    private record CombinedSet(SortedSetValue members, boolean withScores, boolean isCounted) {}

    private SortedSetAlgebraCommands() {}

    private static void read(Call call, ScoreOperation operation) {
        CombinedSet result = combine(call, 1, operation);
        SortedSetValue members = result.members();
        SortedSetRangeCommands.reply(call, members, new Span(0, members.size()), false, result.withScores());
    }

    private static void store(Call call, ScoreOperation operation) {
        CombinedSet result = combine(call, 2, operation);
        SortedSetValue members = result.members();
        members.packIfSmall();
        var destination = new DestinationKey(
                call.argument(1), EventClass.ZSET, call.command().name());
        destination.store(call, members);
        // Redis 7.0 cannot count.
        if (result.isCounted() && members.isEmpty()) {
            call.replicateAs("DEL").with(call.argument(1));
        } else if (result.isCounted()) {
            destination.replicateLiterally(call, "ZADD", members);
        }
    }

    private static void countCommon(Call call) {
        List<WeightedSet> sources = sources(call, 1);
        long limit = Long.MAX_VALUE;
        for (int i = 2 + sources.size(); i < call.size(); i += 2) {
            if (!call.is(i, "limit") || i + 1 == call.size()) {
                throw CommandException.syntax();
            }
            limit = SetCommands.limit(call, i + 1);
        }
        call.reply().integer(ScoreAlgebra.visitCommon(sources, Aggregate.SUM, limit, (member, score) -> {}));
    }

    private static CombinedSet combine(Call call, int countIndex, ScoreOperation operation) {
        List<WeightedSet> sources = sources(call, countIndex);
        boolean mixesScores = operation != ScoreOperation.DIFFERENCE;
        Aggregate aggregate = Aggregate.SUM;
        boolean withScores = false;
        for (int i = countIndex + 1 + sources.size(); i < call.size(); i++) {
            if (mixesScores && call.is(i, "weights") && i + sources.size() < call.size()) {
                for (int source = 0; source < sources.size(); source++) {
                    double weight = call.floating(++i, "weight value is not a float");
                    sources.set(source, new WeightedSet(sources.get(source).members(), weight));
                }
            } else if (mixesScores && call.is(i, "aggregate")) {
                aggregate = EnumArguments.choose(call, ++i, Aggregate.values());
            } else if (call.is(i, "withscores") && !call.has(CommandFlag.WRITE)) {
                withScores = true;
            } else {
                throw CommandException.syntax();
            }
        }
        SortedSetValue result = call.values().sortedSet(call.keyspace().draft(SortedSetType.INDEXED));
        switch (operation) {
            case UNION -> ScoreAlgebra.union(sources, aggregate, result);
            case INTERSECTION -> ScoreAlgebra.visitCommon(sources, aggregate, Long.MAX_VALUE, result::put);
            case DIFFERENCE -> ScoreAlgebra.difference(sources, result);
        }
        return new CombinedSet(result, withScores, aggregate == Aggregate.COUNT);
    }

    private static List<WeightedSet> sources(Call call, int countIndex) {
        long count = call.integer(countIndex);
        if (count < 1) {
            throw CommandException.error(
                    "at least 1 input key is needed for '" + call.command().name() + "' command");
        }
        if (count >= call.size() - countIndex) {
            throw CommandException.syntax();
        }
        call.keyspace().countLookups(true);
        List<WeightedSet> sources = new ArrayList<>();
        for (int i = 1; i <= count; i++) {
            Entry entry = call.database().find(call.argument(countIndex + i));
            if (entry != null && !(entry.type() instanceof SetType) && !(entry.type() instanceof SortedSetType)) {
                throw new WrongTypeException();
            }
            sources.add(new WeightedSet(
                    entry == null ? SetCommands.emptyDraft(call) : call.values().collection(entry), 1));
        }
        return sources;
    }
}
