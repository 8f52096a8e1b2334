package io.baton.server.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Finds what a mistyped name was meant to be. */
public final class NameSuggestion {
    private NameSuggestion() {}

    /** A sentence, with a space before it, that offers the nearest name; or nothing, if none is near. */
    public static String suggestion(String mistyped, Collection<String> names) {
        String word = mistyped.toLowerCase(Locale.ROOT);
        int tolerance = Math.max(2, word.length() / 3);
        return names.stream()
                .filter(name -> Math.abs(name.length() - word.length()) <= tolerance)
                .min(Comparator.comparingInt(name -> distance(word, name)))
                .filter(name -> distance(word, name) <= tolerance)
                .map(name -> " Did you mean \"" + name + "\"?")
                .orElse("");
    }

    /** The edits that turn one into the other, where swapping two neighbours is one edit. */
    private static int distance(String from, String to) {
        int[][] edits = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replaced = edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[from.length()][to.length()];
    }
}
