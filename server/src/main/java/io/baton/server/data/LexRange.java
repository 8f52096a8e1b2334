package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import io.baton.store.type.sortedset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** A run of a sorted set's members between two names. */
final class LexRange implements RangeKind.MemberRange {
    /** One end of the range. The name is null for {@code -} and {@code +}. */
    private record Bound(int mark, @Nullable Bytes name, boolean isUpper) {
        static Bound parse(Bytes word, boolean isUpper) {
            int mark = word.isEmpty() ? 0 : word.at(0);
            if (mark == '(' || mark == '[') {
                return new Bound(mark, word.slice(1, word.length()), isUpper);
            }
            if ((mark == '-' || mark == '+') && (word.length() == 1 || word.at(1) == 0)) {
                return new Bound(mark, null, isUpper);
            }
            throw CommandException.error("min or max not valid string range item");
        }

        long membersBefore(SortedSetValue set) {
            if (name == null) {
                return mark == '-' ? 0 : set.size();
            }
            return set.countBefore(name, isUpper != (mark == '('));
        }

        boolean admits(Bytes member) {
            if (name == null) {
                return isUpper == (mark == '+');
            }
            int order = member.compareTo(name);
            return order == 0 ? mark == '[' : isUpper == (order < 0);
        }
    }

    private final Bound min;
    private final Bound max;
    private final boolean reversed;

    LexRange(Bytes min, Bytes max, boolean reversed) {
        this.min = Bound.parse(min, false);
        this.max = Bound.parse(max, true);
        this.reversed = reversed;
    }

    @Override
    public Span in(SortedSetValue set) {
        return after(set, 0, reversed);
    }

    @Override
    public Span after(SortedSetValue set, long offset, boolean fromTheEnd) {
        return set.isSmallWithMixedScores()
                ? walk(set, offset)
                : Span.between(min.membersBefore(set), max.membersBefore(set)).without(offset, fromTheEnd);
    }

    /** Names are out of order where scores differ. This finds the run that Redis finds in a small set all the same. */
    private Span walk(SortedSetValue set, long offset) {
        Bound near = reversed ? max : min;
        Bound far = reversed ? min : max;
        long size = set.size();
        if (offset >= size || !admits(set, 0, far) || !admits(set, size - 1, near)) {
            return Span.EMPTY;
        }
        long from = 0;
        while (!admits(set, from, near)) {
            from++;
        }
        if (!admits(set, from, far)) {
            return Span.EMPTY;
        }
        from += offset;
        long to = from;
        while (to < size && admits(set, to, far)) {
            to++;
        }
        return reversed ? Span.between(size - to, size - from) : Span.between(from, to);
    }

    /** The step counts from where the walk begins. */
    private boolean admits(SortedSetValue set, long step, Bound bound) {
        return set.seek(reversed ? set.size() - 1 - step : step) && bound.admits(set.element());
    }
}
