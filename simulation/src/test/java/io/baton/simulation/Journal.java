package io.baton.simulation;

import io.baton.platform.sim.SimulatedNetwork;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Records what happens in a story, for the reader, and the first rule that it breaks. */
final class Journal {
    private record Entry(long atMillis, String text, boolean isFromLog) {}

    private final SimulatedNetwork network;
    private final Set<Rule> rules;
    private final long startMillis;
    private final List<Entry> entries = new ArrayList<>();
    private Violation violation;

    /** It passes over the rules that are not among these. */
    Journal(SimulatedNetwork network, Set<Rule> rules) {
        this.network = network;
        this.rules = EnumSet.copyOf(rules);
        startMillis = network.nowMillis();
    }

    void note(String what) {
        entries.add(new Entry(network.nowMillis(), what, false));
    }

    void noteLogged(Host host, String message) {
        entries.add(new Entry(network.nowMillis(), "    " + host + ": " + message, true));
    }

    /** The rule does not count for the rest of the story. */
    void excuse(Rule rule) {
        rules.remove(rule);
    }

    boolean counts(Rule rule) {
        return rules.contains(rule);
    }

    /** It does not throw, because a check may run inside a node, which would take the exception for its own. */
    void broke(Rule rule, String how) {
        if (violation == null && rules.contains(rule)) {
            violation = new Violation(rule, how);
            note("BROKEN: " + violation);
        }
    }

    Optional<Violation> violation() {
        return Optional.ofNullable(violation);
    }

    String text(boolean withLogs) {
        return entries.stream()
                .filter(entry -> withLogs || !entry.isFromLog())
                .map(entry ->
                        String.format(Locale.ROOT, "%8.3f %s", (entry.atMillis() - startMillis) / 1000.0, entry.text()))
                .collect(Collectors.joining("\n"));
    }
}
