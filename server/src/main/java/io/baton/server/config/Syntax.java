package io.baton.server.config;

import java.util.List;
import java.util.function.Function;

/**
 * How an option's value is read and written. Values are immutable and have {@code equals}. Quoting is not a syntax's
 * concern: it sees and returns plain words. It refuses input by throwing {@link ConfigException}.
 */
public interface Syntax<T> {
    /** Reads the words after the name. That is exactly one word, unless it {@link #takesSeveralWords()}. */
    T parse(List<String> words, T current);

    /** The value as CONFIG GET shows it. */
    String show(T value);

    /** Whether a line may have any number of words. A lone value, as from CONFIG SET, is then split at spaces. */
    default boolean takesSeveralWords() {
        return false;
    }

    /** Reads the option's second or later line in the files. Override it where lines add up, as those of save do. */
    default T parseAnother(List<String> words, T soFar) {
        return parse(words, soFar);
    }

    /** The lines that a rewrite gives the value, each as the words after the name. */
    default List<List<String>> lines(T value) {
        String text = show(value);
        return List.of(takesSeveralWords() ? List.of(text.split(" ", -1)) : List.of(text));
    }

    /** A value of one word. */
    static <T> Syntax<T> word(Function<String, T> parse, Function<T, String> show) {
        return new Syntaxes.Word<>(parse, show);
    }

    /** A value of several words on one line, as that of bind. {@code show} joins them with spaces. */
    static <T> Syntax<T> words(Function<List<String>, T> parse, Function<T, String> show) {
        return new Syntaxes.Line<>(parse, show);
    }

    /** Every line as it stands, in order, for directives such as sentinel, user and rename-command. */
    static Syntax<List<List<String>>> everyLine() {
        return new Syntaxes.EveryLine();
    }

    static Syntax<Boolean> bool() {
        return word(Syntaxes::parseBool, value -> value ? "yes" : "no");
    }

    static Syntax<Long> integer(long min, long max) {
        return word(text -> Syntaxes.within(Syntaxes.parseInteger(text), min, max), String::valueOf);
    }

    static Syntax<Long> memory(long min, long max) {
        return new MemorySyntax(min, max);
    }

    /** Reads a value of one word, for a syntax that is built from others. */
    default T parseWord(String word, T current) {
        return parse(List.of(word), current);
    }
}
