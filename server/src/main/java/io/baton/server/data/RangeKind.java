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
        ToLongFunction<SortedSetValue> from = bound(call.argument(reversed ? at + 1 : at), false);
        ToLongFunction<SortedSetValue> to = bound(call.argument(reversed ? at : at + 1), true);
        return set -> Span.between(from.applyAsLong(set), to.applyAsLong(set));
    }

    /** A bound, as the number of members that come before it. */
    private ToLongFunction<SortedSetValue> bound(Bytes word, boolean isUpper) {
        int mark = word.isEmpty() ? 0 : word.at(0);
        boolean passesEqual = isUpper != (mark == '(');
        if (this == SCORE) {
            double score = Doubles.parseLeniently(mark == '(' ? word.slice(1, word.length()) : word);
            if (Double.isNaN(score)) {
                throw CommandException.error("min or max is not a float");
            }
            return set -> set.countBelow(score, passesEqual);
        }
        if (mark == '(' || mark == '[') {
            return set -> set.countBefore(word.slice(1, word.length()), passesEqual);
        }
        if ((mark == '-' || mark == '+') && (word.length() == 1 || word.at(1) == 0)) {
            return set -> mark == '-' ? 0 : set.size();
        }
        throw CommandException.error("min or max not valid string range item");
    }
}
