package io.baton.it.differential;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The first example of each kind of difference, so that one run shows many faults. */
final class Mismatches {
    private static final int KINDS_SHOWN = 25;
    private static final int TEXT_SHOWN = 500;

    private final String heading;
    private final Map<String, String> examples = new LinkedHashMap<>();
    private final Map<String, Integer> counts = new HashMap<>();
    private String phase = "";

    Mismatches(String heading) {
        this.heading = heading;
    }

    void nowIn(String newPhase) {
        phase = "  (" + newPhase + ")\n";
    }

    void add(String kind, Supplier<String> context, Object expected, Object actual) {
        if (counts.merge(kind, 1, Integer::sum) == 1) {
            String left = expected.toString();
            String right = actual.toString();
            int firstDifference = Arrays.mismatch(left.toCharArray(), right.toCharArray());
            int from = firstDifference < TEXT_SHOWN / 2 ? 0 : firstDifference - TEXT_SHOWN / 4;
            examples.put(
                    kind,
                    phase + context.get() + "\n  expected: " + excerpt(left, from) + "\n  but was:  "
                            + excerpt(right, from));
        }
    }

    void assertNone() {
        if (!examples.isEmpty()) {
            throw new AssertionError(toString());
        }
    }

    @Override
    public String toString() {
        return examples.entrySet().stream()
                .limit(KINDS_SHOWN)
                .map(example -> "\n\n" + example.getKey() + " (" + counts.get(example.getKey()) + " times)\n"
                        + example.getValue())
                .collect(Collectors.joining("", examples.size() + " kinds of difference. " + heading, "\n"));
    }

    private static String excerpt(String text, int from) {
        int to = Math.min(text.length(), from + TEXT_SHOWN);
        return (from > 0 ? "..." : "") + text.substring(from, to) + (to < text.length() ? "..." : "");
    }
}
