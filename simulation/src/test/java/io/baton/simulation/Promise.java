package io.baton.simulation;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Holds a durable group to what its masters have told clients. The data is one list that only grows, so a history is
 * linearizable if each place in the list has one write, and no operation finds the list shorter than one that had ended
 * before it began.
 */
final class Promise {
    /** What all clients together knew when one of them sent an operation. */
    record Invocation(int era, int knownLength) {}

    private final Journal journal;
    private final Map<Integer, String> writeByIndex = new TreeMap<>();
    /** Zero until the promise begins. An operation is judged only in the era in which it was sent. */
    private int era;

    private int knownLength;

    Promise(Journal journal) {
        this.journal = journal;
    }

    /** Covers the operations that are sent from now on, and none before. */
    void beginAfresh() {
        era++;
        writeByIndex.clear();
        knownLength = 0;
    }

    Invocation invoke() {
        return new Invocation(era, knownLength);
    }

    void onAppended(Invocation sent, Host master, String write, int length) {
        onFreshLength(sent, master, length - 1);
        onShown(sent, write, length);
    }

    /** The master has answered an operation that must not be stale. */
    void onFreshLength(Invocation sent, Host master, int length) {
        if (covers(sent) && length < sent.knownLength()) {
            journal.broke(
                    Rule.HISTORY_IS_LINEARIZABLE,
                    master + " finds " + length + " writes, after a client was told of " + sent.knownLength());
        }
    }

    /** A master has shown a list of this length that ends with this write. */
    void onShown(Invocation sent, String last, int length) {
        if (covers(sent)) {
            knownLength = Math.max(knownLength, length);
            String earlier = writeByIndex.putIfAbsent(length - 1, last);
            if (earlier != null && !earlier.equals(last)) {
                journal.broke(
                        Rule.DURABLE_WRITES_STAY,
                        "clients saw both " + earlier + " and " + last + " at " + (length - 1));
            }
        }
    }

    /** The promised writes that are not at their place in this data. Those beyond its end may have come later. */
    List<String> missingFrom(List<String> data) {
        return writeByIndex.entrySet().stream()
                .filter(promised -> promised.getKey() < data.size()
                        && !data.get(promised.getKey()).equals(promised.getValue()))
                .map(Map.Entry::getValue)
                .toList();
    }

    private boolean covers(Invocation sent) {
        return era > 0 && sent.era() == era;
    }
}
