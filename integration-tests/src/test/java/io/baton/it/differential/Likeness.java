package io.baton.it.differential;

import io.baton.server.harness.Resp;
import io.baton.server.harness.Resp.Type;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** When two replies agree. They must be equal, except where Redis's own is unordered, random or read off a clock. */
final class Likeness {
    private static final Set<String> UNORDERED = Set.of("KEYS", "SINTER", "SUNION", "SDIFF", "SCAN");
    private static final Set<String> ORDERED_WHILE_PACKED =
            Set.of("SMEMBERS", "HKEYS", "HVALS", "HGETALL", "SSCAN", "HSCAN", "ZSCAN");
    private static final Set<String> RANDOM = Set.of("SPOP", "SRANDMEMBER", "HRANDFIELD", "ZRANDMEMBER", "RANDOMKEY");
    private static final Set<String> GEO_SEARCHES =
            Set.of("GEOSEARCH", "GEORADIUS", "GEORADIUS_RO", "GEORADIUSBYMEMBER", "GEORADIUSBYMEMBER_RO");
    private static final Set<String> SORTS = Set.of("SORT", "SORT_RO");

    /** A dump is judged by restoring it on both sides, and help is in Baton's own words. */
    private static final Set<String> OWN_CONTENT = Set.of("DUMP", "OBJECT HELP", "XINFO HELP", "XGROUP HELP");

    /** These would end the transaction that holds them, or involve another server. */
    private static final Set<String> STRUCTURAL = Set.of("EXEC", "DISCARD", "MIGRATE");

    private final Side reference;
    private final boolean wakesAnew;

    Likeness(Side reference) {
        this.reference = reference;
        wakesAnew = !reference.ask("INFO", "server").text().contains("redis_version:7.0.");
    }

    static boolean isExact(Call call) {
        return !ClockReadings.appearIn(call)
                && Stream.of(UNORDERED, ORDERED_WHILE_PACKED, RANDOM, GEO_SEARCHES, SORTS, OWN_CONTENT, STRUCTURAL)
                        .noneMatch(names -> names.contains(call.name()));
    }

    boolean repliesAgree(Call call, Resp expected, Resp actual) {
        String name = call.name();
        if (expected.equals(actual)) {
            return true;
        }
        if (expected.isError() || expected.type() != actual.type()) {
            return false;
        }
        if (OWN_CONTENT.contains(name) || call.key().equals(Keys.CLOCK_STREAM)) {
            return true;
        }
        if (ClockReadings.appearIn(call)) {
            return ClockReadings.agree(call, expected, actual);
        }
        if (RANDOM.contains(name)) {
            return shape(expected).equals(shape(actual)) && isFairSample(call, actual);
        }
        if (followsHashOrder(call) || (GEO_SEARCHES.contains(name) && call.has("ANY"))) {
            return expected.isAggregate() && shape(expected).equals(shape(actual));
        }
        return isUnordered(call) && items(call, expected).equals(items(call, actual));
    }

    boolean eventsAgree(Step step, List<String> expected, List<String> actual) {
        Call first = step.calls().get(0);
        // Later versions run a woken reader anew even if the entry that woke it is gone again, and miss its keys once
        // more.
        if (expected.equals(actual)
                || !(SORTS.contains(first.name())
                        || (wakesAnew
                                && step.calls().stream()
                                        .anyMatch(call -> call.sender().waits())))) {
            return expected.equals(actual);
        }
        // SORT looks up its patterns in the hash order of a set or sorted set, and stops at the first bad weight.
        return withoutMisses(expected).equals(withoutMisses(actual));
    }

    private boolean isUnordered(Call call) {
        if (ORDERED_WHILE_PACKED.contains(call.name())) {
            String encoding = reference.ask("OBJECT", "ENCODING", call.key()).text();
            return Set.of("hashtable", "skiplist", "listpackex").contains(encoding);
        }
        boolean sorted = call.has("ASC") || call.has("DESC") || call.has("COUNT");
        return UNORDERED.contains(call.name()) || (GEO_SEARCHES.contains(call.name()) && !sorted);
    }

    /** Whether it is a SORT of a set that is told not to sort. */
    private boolean followsHashOrder(Call call) {
        List<String> words = call.words();
        return SORTS.contains(call.name())
                && IntStream.range(1, words.size())
                        .anyMatch(i -> words.get(i - 1).equalsIgnoreCase("BY")
                                && !words.get(i).contains("*"))
                && isSet(call.key());
    }

    private boolean isSet(String key) {
        return reference.ask("TYPE", key).text().equals("set");
    }

    /** Whether all of it is in the collection, and nothing is there twice unless a negative count allows that. */
    private boolean isFairSample(Call call, Resp sample) {
        List<String> whole = switch (call.name()) {
            case "RANDOMKEY" -> List.of("KEYS", "*");
            case "HRANDFIELD" -> List.of(call.has("WITHVALUES") ? "HGETALL" : "HKEYS", call.key());
            case "ZRANDMEMBER" ->
                call.has("WITHSCORES")
                        ? List.of("ZRANGE", call.key(), "0", "-1", "WITHSCORES")
                        : List.of("ZRANGE", call.key(), "0", "-1");
            default -> List.of("SMEMBERS", call.key());
        };
        int width = call.has("WITHVALUES") || call.has("WITHSCORES") ? 2 : 1;
        List<String> drawn = groups(leaves(sample), width);
        boolean mayRepeat = call.words().size() > 2 && call.words().get(2).startsWith("-");
        return groups(leaves(reference.ask(whole)), width).containsAll(drawn)
                && (mayRepeat || Set.copyOf(drawn).size() == drawn.size());
    }

    private static List<String> items(Call call, Resp reply) {
        int width = Set.of("HGETALL", "HSCAN", "ZSCAN").contains(call.name())
                        && !call.has("NOVALUES")
                        && !call.has("NOSCORES")
                ? 2
                : 1;
        Stream<String> items = groups(reply.elements(), width).stream().sorted();
        // A scan may return an element twice.
        return (call.name().endsWith("SCAN") ? items.distinct() : items).toList();
    }

    private static List<String> groups(List<Resp> elements, int width) {
        return IntStream.iterate(0, i -> i < elements.size(), i -> i + width)
                .mapToObj(i -> elements.subList(i, Math.min(elements.size(), i + width))
                        .toString())
                .toList();
    }

    static List<Resp> leaves(Resp reply) {
        return reply.isAggregate()
                ? reply.elements().stream()
                        .flatMap(element -> leaves(element).stream())
                        .toList()
                : List.of(reply);
    }

    /** The reply without its text. Which of SORT's look-ups miss is as random as its order. */
    private static Resp shape(Resp reply) {
        return new Resp(
                reply.isNull() ? Type.BULK : reply.type(),
                "",
                reply.elements().stream().map(Likeness::shape).toList());
    }

    private static List<String> withoutMisses(List<String> events) {
        return events.stream().filter(event -> !event.contains("keymiss")).toList();
    }
}
