package io.baton.server.config;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Finds what a mistyped name was meant to be. */
public final class NameSuggestion {
    private static final int MAX_NAME_SHOWN = 80;

    /** In a configuration's text, which has a char for each byte of UTF-8. */
    private static final String NO_BREAK_SPACE = ConfigText.fromUnicode("\u00a0");

    private NameSuggestion() {}

    /** Says that there is no such option, and what may have been meant. */
    public static String unknownOption(String word, Collection<String> names) {
        // Text from a web page joins a line's words with no-break spaces, and the later ones may be passwords.
        int joint = word.indexOf(NO_BREAK_SPACE);
        String shown = word.substring(
                0, Math.min(joint < 0 ? word.length() : joint + NO_BREAK_SPACE.length(), MAX_NAME_SHOWN));
        return "unknown option " + Words.quote(Bytes.of(shown)) + "."
                + (joint < 0 ? suggestion(shown, names) : " The line has a no-break space where a space belongs.");
    }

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
