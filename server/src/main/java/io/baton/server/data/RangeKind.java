package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.store.number.Doubles;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.function.ToLongFunction;

/** The ways to give a range of a sorted set's members: by rank, by score or by name. */
enum RangeKind {
    RANK,
    SCORE,
    LEX;

    /** A run of members, which becomes ranks once the set is known. */
    interface MemberRange {
        Span in(SortedSetValue set);

        /** What is left when so many members are passed over. */
        default Span after(SortedSetValue set, long offset, boolean fromTheEnd) {
            return in(set).without(offset, fromTheEnd);
        }
    }

    /** Reads the bounds at this position and the next. Those of a reversed range start from the highest member. */
    MemberRange parse(Call call, int at, boolean reversed) {
        if (this == RANK) {
            long start = call.integer(at);
            long end = call.integer(at + 1);
            return set -> {
                Span span = Span.ofIndexes(start, end, set.size());
                return reversed ? new Span(set.size() - 1 - span.last(), span.count()) : span;
            };
        }
        Bytes min = call.argument(reversed ? at + 1 : at);
        Bytes max = call.argument(reversed ? at : at + 1);
        if (this == LEX) {
            return new LexRange(min, max, reversed);
        }
        ToLongFunction<SortedSetValue> from = scoreBound(min, false);
        ToLongFunction<SortedSetValue> to = scoreBound(max, true);
        return set -> Span.between(from.applyAsLong(set), to.applyAsLong(set));
    }

    /** A bound, as the number of members that come before it. */
    private static ToLongFunction<SortedSetValue> scoreBound(Bytes word, boolean isUpper) {
        boolean excludes = !word.isEmpty() && word.at(0) == '(';
        double score = Doubles.parseLeniently(excludes ? word.slice(1, word.length()) : word);
        if (Double.isNaN(score)) {
            throw CommandException.error("min or max is not a float");
        }
        return set -> set.countBelow(score, isUpper != excludes);
    }
}
