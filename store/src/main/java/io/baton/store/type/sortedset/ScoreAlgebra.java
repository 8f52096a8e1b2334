package io.baton.store.type.sortedset;

import io.baton.protocol.Bytes;
import io.baton.store.type.set.SetValue;
import io.baton.store.value.CollectionValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/** Unions, intersections and differences of sorted sets, among which a plain set counts as one with scores of 1. */
public final class ScoreAlgebra {
    /** How the scores that a member has in several sets become one. */
    public enum Aggregate {
        SUM,
        MIN,
        MAX,
        /** The sum of the weights, as if every score were 1. */
        COUNT;

        double of(double soFar, double next) {
            return switch (this) {
                case SUM, COUNT -> zeroIfNaN(soFar + next);
                case MIN -> next < soFar ? next : soFar;
                case MAX -> next > soFar ? next : soFar;
            };
        }
    }

    /** A set or sorted set, with a handle of its own, and the factor for its scores. */
    public record WeightedSet(CollectionValue members, double weight) {
        private double scoreAtCursor(Aggregate aggregate) {
            return zeroIfNaN(weight
                    * (aggregate != Aggregate.COUNT && members instanceof SortedSetValue sorted ? sorted.score() : 1));
        }

        /** Without the weight; NaN if there is no such member. */
        private double scoreOf(Bytes member) {
            if (members instanceof SortedSetValue sorted) {
                return sorted.scoreOf(member);
            }
            return ((SetValue) members).contains(member) ? 1 : Double.NaN;
        }
    }

    private ScoreAlgebra() {}

    public static void union(List<WeightedSet> sources, Aggregate aggregate, SortedSetValue result) {
        for (WeightedSet source : smallestFirst(sources)) {
            CollectionValue members = source.members();
            for (boolean more = members.seek(0); more; more = members.next()) {
                double score = source.scoreAtCursor(aggregate);
                Bytes member = members.element();
                double soFar = result.scoreOf(member);
                if (soFar == 0) {
                    // Putting an equal score changes nothing, but a zero may have to change its sign.
                    result.remove(member);
                }
                result.put(member, Double.isNaN(soFar) ? score : aggregate.of(soFar, score));
            }
        }
    }

    /** Visits the members that all the sources have, up to a limit, and returns their number. */
    public static long visitCommon(
            List<WeightedSet> sources, Aggregate aggregate, long limit, ObjDoubleConsumer<Bytes> visitor) {
        List<WeightedSet> bySize = smallestFirst(sources);
        CollectionValue smallest = bySize.get(0).members();
        long found = 0;
        for (boolean more = smallest.seek(0); more && found < limit; more = smallest.next()) {
            double score = bySize.get(0).scoreAtCursor(aggregate);
            Bytes member = smallest.element();
            for (int i = 1; i < bySize.size() && !Double.isNaN(score); i++) {
                double other = bySize.get(i).scoreOf(member);
                score = Double.isNaN(other)
                        ? other
                        : aggregate.of(
                                score,
                                (aggregate == Aggregate.COUNT ? 1 : other)
                                        * bySize.get(i).weight());
            }
            if (!Double.isNaN(score)) {
                visitor.accept(member, score);
                found++;
            }
        }
        return found;
    }

    /** The members of the first source that no other has. */
    public static void difference(List<WeightedSet> sources, SortedSetValue result) {
        WeightedSet first = sources.get(0);
        List<WeightedSet> larger = new ArrayList<>();
        List<CollectionValue> smaller = new ArrayList<>();
        for (WeightedSet other : sources.subList(1, sources.size())) {
            if (other.members().size() < first.members().size()) {
                smaller.add(other.members());
            } else {
                larger.add(other);
            }
        }
        // Each of the others costs its own size or the first one's, whichever is less.
        for (boolean more = first.members().seek(0);
                more;
                more = first.members().next()) {
            Bytes member = first.members().element();
            if (larger.stream().allMatch(other -> Double.isNaN(other.scoreOf(member)))) {
                result.put(member, first.scoreAtCursor(Aggregate.SUM));
            }
        }
        for (CollectionValue other : smaller) {
            for (boolean more = other.seek(0); more; more = other.next()) {
                result.remove(other.element());
            }
        }
    }

    /** Sums depend on their order in the last digit, so this order is Redis's. */
    private static List<WeightedSet> smallestFirst(List<WeightedSet> sources) {
        return sources.stream()
                .sorted(Comparator.comparingLong(source -> source.members().size()))
                .toList();
    }

    private static double zeroIfNaN(double score) {
        return Double.isNaN(score) ? 0 : score;
    }
}
