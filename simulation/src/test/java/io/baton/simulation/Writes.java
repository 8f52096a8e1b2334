package io.baton.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Names the clients' writes, and remembers what the clients were told of them. Each appends its name to one list. */
final class Writes {
    static final String KEY = "writes";

    private static final Pattern NAME = Pattern.compile("<w\\d+>");

    private final List<String> acknowledged = new ArrayList<>();
    private final Map<String, String> secondByFirstOfTransaction = new HashMap<>();
    private final Set<String> refused = new HashSet<>();
    private int count;

    /** The writes that a dump, an append-only file or a rollback file names, in order. */
    static List<String> foundIn(String file) {
        return NAME.matcher(file).results().map(MatchResult::group).toList();
    }

    /** Names a few of them. */
    static String describe(List<String> writes) {
        return writes.size() <= 3
                ? writes.toString()
                : writes.size() + " writes from " + writes.get(0) + " to " + writes.get(writes.size() - 1);
    }

    /** Writes are numbered from 1, as they are made. */
    static int numberOf(String write) {
        return Integer.parseInt(write, "<w".length(), write.length() - 1, 10);
    }

    int count() {
        return count;
    }

    String next() {
        return "<w" + ++count + ">";
    }

    List<String> nextTransaction() {
        List<String> pair = List.of(next(), next());
        secondByFirstOfTransaction.put(pair.get(0), pair.get(1));
        return pair;
    }

    void onAcknowledged(String write) {
        acknowledged.add(write);
    }

    void onRefused(List<String> writes) {
        refused.addAll(writes);
    }

    List<String> refusedAmong(List<String> data) {
        return data.stream().filter(refused::contains).toList();
    }

    /** In the order in which the replies came. */
    List<String> acknowledged() {
        return List.copyOf(acknowledged);
    }

    boolean splitsATransaction(List<String> data) {
        Set<String> present = new HashSet<>(data);
        return secondByFirstOfTransaction.entrySet().stream()
                .anyMatch(pair -> present.contains(pair.getKey()) != present.contains(pair.getValue()));
    }
}
