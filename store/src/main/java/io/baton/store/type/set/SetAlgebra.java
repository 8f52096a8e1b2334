package io.baton.store.type.set;

import io.baton.protocol.Bytes;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** Unions, intersections and differences of sets. Each set needs a handle of its own; a missing one is empty. */
public final class SetAlgebra {
    /** Fills an empty set with the union, intersection or difference of some others. */
    public interface SetOperation {
        void apply(List<SetValue> sets, SetValue result);
    }

    private SetAlgebra() {}

    public static void union(List<SetValue> sets, SetValue result) {
        for (SetValue set : sets) {
            for (boolean more = set.seek(0); more; more = set.next()) {
                result.add(set.element());
            }
        }
    }

    public static void intersection(List<SetValue> sets, SetValue result) {
        visitCommon(sets, Long.MAX_VALUE, result::add);
    }

    /** Visits the members that all the sets have, up to a limit, and returns their number. */
    public static long visitCommon(List<SetValue> sets, long limit, Consumer<Bytes> visitor) {
        List<SetValue> bySize =
                sets.stream().sorted(Comparator.comparingLong(SetValue::size)).toList();
        SetValue smallest = bySize.get(0);
        List<SetValue> others = bySize.subList(1, bySize.size());
        long found = 0;
        for (boolean more = smallest.seek(0); more && found < limit; more = smallest.next()) {
            Bytes member = smallest.element();
            if (!anyAnswers(others, member, false)) {
                visitor.accept(member);
                found++;
            }
        }
        return found;
    }

    /** The members of the first set that no other has. */
    public static void difference(List<SetValue> sets, SetValue result) {
        SetValue first = sets.get(0);
        List<SetValue> others =
                sets.stream().skip(1).filter(set -> !set.isEmpty()).toList();
        long probes = first.size() * (others.size() + 1) / 2;
        if (probes <= sets.stream().mapToLong(SetValue::size).sum()) {
            for (boolean more = first.seek(0); more; more = first.next()) {
                Bytes member = first.element();
                if (!anyAnswers(others, member, true)) {
                    result.add(member);
                }
            }
            return;
        }
        // With many small sets, striking their members out is less work than asking each about every member.
        union(List.of(first), result);
        for (SetValue other : others) {
            for (boolean more = other.seek(0); more; more = other.next()) {
                result.remove(other.element());
            }
        }
    }

    private static boolean anyAnswers(List<SetValue> sets, Bytes member, boolean contains) {
        for (SetValue set : sets) {
            if (set.contains(member) == contains) {
                return true;
            }
        }
        return false;
    }
}
