package io.baton.server.config;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A line that sets an option, and where it stands.
 *
 * @param included whether it is in a file that another includes, which a rewrite cannot change
 */
record Directive(String place, List<String> words, boolean included) {
    /** The words of a line; none if it is blank or a comment. */
    static List<String> wordsOf(String line) {
        return line.trim().startsWith("#") ? List.of() : split(line);
    }

    static List<String> split(String text) {
        List<Bytes> words = Words.split(Bytes.of(text));
        if (words == null) {
            throw new ConfigException("Unbalanced quotes in configuration line");
        }
        return words.stream().map(Bytes::toString).toList();
    }

    /** A line that reads back as exactly these words, whatever bytes they hold. */
    static String format(String name, List<String> values) {
        return values.stream()
                .map(value -> " " + Words.quoteIfNeeded(Bytes.of(value)))
                .collect(Collectors.joining("", name, ""));
    }

    String name() {
        return words.get(0).toLowerCase(Locale.ROOT);
    }

    List<String> values() {
        return words.subList(1, words.size());
    }

    ConfigException error(String reason) {
        return new ConfigException(place + ": " + reason);
    }
}
