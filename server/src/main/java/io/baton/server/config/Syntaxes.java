package io.baton.server.config;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ordinary kinds of {@link Syntax}. */
final class Syntaxes {
    private Syntaxes() {}

    record Word<T>(Function<String, T> reader, Function<T, String> writer) implements Syntax<T> {
        @Override
        public T parse(List<String> words, T current) {
            return reader.apply(words.get(0));
        }

        @Override
        public String show(T value) {
            return writer.apply(value);
        }
    }

    record Line<T>(Function<List<String>, T> reader, Function<T, String> writer) implements Syntax<T> {
        @Override
        public T parse(List<String> words, T current) {
            return reader.apply(words);
        }

        @Override
        public String show(T value) {
            return writer.apply(value);
        }

        @Override
        public boolean takesSeveralWords() {
            return true;
        }
    }

    static final class EveryLine implements Syntax<List<List<String>>> {
        @Override
        public List<List<String>> parse(List<String> words, List<List<String>> current) {
            return List.of(List.copyOf(words));
        }

        @Override
        public List<List<String>> parseAnother(List<String> words, List<List<String>> soFar) {
            return Stream.concat(soFar.stream(), Stream.of(List.copyOf(words))).toList();
        }

        @Override
        public boolean takesSeveralWords() {
            return true;
        }

        @Override
        public String show(List<List<String>> lines) {
            return lines.stream().flatMap(List::stream).collect(Collectors.joining(" "));
        }

        @Override
        public List<List<String>> lines(List<List<String>> lines) {
            return lines;
        }
    }

    static <E extends Enum<E>> Syntax<E> choice(Class<E> type) {
        Map<String, E> choices = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            choices.put(spell(constant), constant);
        }
        Function<String, E> reader = word -> {
            E choice = choices.get(word.toLowerCase(Locale.ROOT));
            if (choice == null) {
                throw new ConfigException(
                        "argument(s) must be one of the following: " + String.join(", ", choices.keySet()));
            }
            return choice;
        };
        return new Word<>(reader, Syntaxes::spell);
    }

    static boolean parseBool(String word) {
        if (!word.equalsIgnoreCase("yes") && !word.equalsIgnoreCase("no")) {
            throw new ConfigException("argument must be 'yes' or 'no'");
        }
        return word.equalsIgnoreCase("yes");
    }

    static long parseInteger(String word) {
        if (!Decimal.isInteger(Bytes.of(word))) {
            throw new ConfigException("argument couldn't be parsed into an integer");
        }
        return Long.parseLong(word);
    }

    static long within(long value, long min, long max) {
        if (value < min || value > max) {
            throw new ConfigException("argument must be between " + min + " and " + max + " inclusive");
        }
        return value;
    }

    private static String spell(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
