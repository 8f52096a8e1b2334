package io.baton.server.command;

import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Where in a request some of its keys are: a start, and how far they go from there. */
public record KeySpec(Set<KeyFlag> flags, Start start, Extent extent) {
    /** Where the keys begin. */
    public sealed interface Start {}

    /** How many keys there are. */
    public sealed interface Extent {}

    /** At a fixed position. */
    public record Index(int index) implements Start {}

    /** After a keyword, sought forwards from a position, or backwards from the end if that is negative. */
    public record Keyword(String keyword, int from) implements Start {}

    /** Up to {@code last} positions on, or counted from the end if negative; with a limit, that share of the rest. */
    public record Range(int last, int step, int limit) implements Extent {}

    /** A number, then that many keys, a step apart. */
    public record Counted(int step) implements Extent {}

    /** Only the command itself can tell. */
    public record Unknown() implements Start, Extent {}

    /** A key's position in a request, and what is done with it. */
    public record Use(int index, Set<KeyFlag> flags) {}

    public static KeySpec at(int index, KeyFlag... flags) {
        return new KeySpec(setOf(flags), new Index(index), new Range(0, 1, 0));
    }

    public static KeySpec after(String keyword, int from, KeyFlag... flags) {
        return new KeySpec(setOf(flags), new Keyword(keyword, from), new Range(0, 1, 0));
    }

    public static KeySpec unknown(KeyFlag... flags) {
        return new KeySpec(setOf(flags), new Unknown(), new Unknown());
    }

    public static Use use(int index, KeyFlag... flags) {
        return new Use(index, setOf(flags));
    }

    public KeySpec range(int last, int step, int limit) {
        return new KeySpec(flags, start, new Range(last, step, limit));
    }

    public KeySpec toEnd() {
        return range(-1, 1, 0);
    }

    public KeySpec counted() {
        return counted(1);
    }

    public KeySpec counted(int step) {
        return new KeySpec(flags, start, new Counted(step));
    }

    /** Adds the keys that it finds, and returns false if the request does not have the shape described. */
    boolean collect(Request request, List<Use> uses) {
        int first = firstPosition(request);
        if (first == 0) {
            return true;
        }
        long last;
        int step;
        if (extent instanceof Range range) {
            step = range.step();
            int rest = range.limit() == 0 ? request.size() - first : (request.size() - first) / range.limit();
            last = (long) first + range.last() + (range.last() < 0 ? rest : 0);
        } else {
            long count = first < request.size() ? Decimal.parse(request.get(first)) : -1;
            step = ((Counted) extent).step();
            last = first + 1 + step * (Math.max(-1, Math.min(count, request.size())) - 1);
            if (count == 0) {
                return true;
            }
            first++;
        }
        if (last >= request.size() || last < first) {
            return false;
        }
        for (int index = first; index <= last; index += step) {
            uses.add(new Use(index, flags));
        }
        return true;
    }

    private int firstPosition(Request request) {
        if (start instanceof Keyword keyword) {
            int step = keyword.from() > 0 ? 1 : -1;
            for (int at = step > 0 ? keyword.from() : request.size() + keyword.from();
                    at >= 1 && at < request.size() - 1;
                    at += step) {
                if (request.get(at).is(keyword.keyword())) {
                    return at + 1;
                }
            }
        }
        return start instanceof Index index ? index.index() : 0;
    }

    private static Set<KeyFlag> setOf(KeyFlag... flags) {
        return Collections.unmodifiableSet(EnumSet.copyOf(List.of(flags)));
    }
}
