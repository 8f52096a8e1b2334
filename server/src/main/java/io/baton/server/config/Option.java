package io.baton.server.config;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The declaration of one option. It is immutable, and it is the key to the option's value in a {@link Config}. */
public final class Option<T> {
    enum Trait {
        IMMUTABLE,
        HIDDEN,
        SENSITIVE,
        PROTECTED,
        FILE_ONLY,
        KEPT_AS_WRITTEN,
        REAPPLIED,
        MAY_BE_BARE,
        FIXED_WHILE_LOADING,
        NEWER,
        BATON_ONLY
    }

    private record Description(List<String> names, String summary, Optional<String> whyMeaningless) {}

    private final Description description;
    private final T defaultValue;
    private final Syntax<T> syntax;
    private final Set<Trait> traits;
    private final Consumer<T> validator;

    private Option(
            Description description, T defaultValue, Syntax<T> syntax, Set<Trait> traits, Consumer<T> validator) {
        this.description = description;
        this.defaultValue = defaultValue;
        this.syntax = syntax;
        this.traits = traits;
        this.validator = validator;
    }

    public static <T> Option<T> of(String name, T defaultValue, Syntax<T> syntax) {
        var description = new Description(List.of(name), "", Optional.empty());
        return new Option<>(description, defaultValue, syntax, Set.of(), value -> {});
    }

    public static Option<Boolean> bool(String name, boolean defaultValue) {
        return of(name, defaultValue, Syntax.bool());
    }

    public static Option<Long> integer(String name, long defaultValue, long min, long max) {
        return of(name, defaultValue, Syntax.integer(min, max));
    }

    public static Option<Long> memory(String name, long defaultValue, long min, long max) {
        return of(name, defaultValue, Syntax.memory(min, max));
    }

    public static Option<String> text(String name, String defaultValue) {
        return of(name, defaultValue, Syntax.word(word -> word, word -> word));
    }

    /** One of an enum's constants, spelled in lower case with dashes. */
    public static <E extends Enum<E>> Option<E> choice(String name, E defaultValue) {
        return of(name, defaultValue, Syntaxes.choice(defaultValue.getDeclaringClass()));
    }

    /** A directive whose lines add up and that CONFIG GET and SET do not know, such as sentinel or user. */
    public static Option<List<List<String>>> directive(String name) {
        return of(name, List.of(), Syntax.everyLine()).fileOnly();
    }

    /** One line for the manual. */
    public Option<T> summary(String text) {
        return with(new Description(names(), text, whyMeaningless()));
    }

    public Option<T> alias(String name) {
        List<String> names = Stream.concat(names().stream(), Stream.of(name)).toList();
        return with(new Description(names, summary(), whyMeaningless()));
    }

    /** Accepted and remembered, but without effect in Baton, for the reason given. */
    public Option<T> meaningless(String reason) {
        return with(new Description(names(), summary(), Optional.of(reason)));
    }

    /** CONFIG SET refuses it. */
    public Option<T> immutable() {
        return with(Trait.IMMUTABLE);
    }

    /** CONFIG GET shows it by its exact name only. */
    public Option<T> hidden() {
        return with(Trait.HIDDEN);
    }

    /** A rewrite leaves its lines alone, so what the command line adds holds for one run. */
    public Option<T> keptAsWritten() {
        return with(Trait.KEPT_AS_WRITTEN);
    }

    /** Its value stays out of logs and messages. */
    public Option<T> sensitive() {
        return with(Trait.SENSITIVE);
    }

    /** CONFIG SET may change it only as enable-protected-configs allows. */
    public Option<T> protectedOption() {
        return with(Trait.PROTECTED);
    }

    /** CONFIG SET tells its listeners even of the same value, as it names something that may have changed. */
    public Option<T> reapplied() {
        return with(Trait.REAPPLIED);
    }

    /** A line may have its name alone, which is a list of no words. */
    public Option<T> mayBeBare() {
        return with(Trait.MAY_BE_BARE);
    }

    /** CONFIG SET refuses it while data is being loaded. */
    public Option<T> fixedWhileLoading() {
        return with(Trait.FIXED_WHILE_LOADING);
    }

    /** CONFIG GET and SET do not know it. */
    public Option<T> fileOnly() {
        return with(Trait.FILE_ONLY);
    }

    /** Redis does not know it, so a rewrite removes its line once it is back at its default. */
    public Option<T> batonOnly() {
        return with(Trait.BATON_ONLY);
    }

    /** Redis 7.0 does not know it, so a rewrite adds no line for it unless it was set. */
    public Option<T> newer() {
        return with(Trait.NEWER);
    }

    /** The check throws {@link ConfigException} to refuse a value from a file or from CONFIG SET. */
    public Option<T> checkedBy(Consumer<T> check) {
        return new Option<>(description, defaultValue, syntax, traits, validator.andThen(check));
    }

    public String name() {
        return names().get(0);
    }

    /** The name, then the aliases. */
    public List<String> names() {
        return description.names();
    }

    public String summary() {
        return description.summary();
    }

    public Optional<String> whyMeaningless() {
        return description.whyMeaningless();
    }

    public T defaultValue() {
        return defaultValue;
    }

    public Syntax<T> syntax() {
        return syntax;
    }

    public boolean isImmutable() {
        return is(Trait.IMMUTABLE) || is(Trait.FILE_ONLY);
    }

    public boolean isBatonOnly() {
        return is(Trait.BATON_ONLY);
    }

    @Override
    public String toString() {
        return name();
    }

    boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /** Reads the words after the name on a line of a file. */
    T readLine(List<String> words, T current, boolean firstLine) {
        if (words.size() != 1 && !syntax.takesSeveralWords()) {
            throw new ConfigException("wrong number of arguments");
        }
        List<String> values = words;
        if (words.size() == 1 && syntax.takesSeveralWords() && !words.get(0).isEmpty()) {
            // As in --save "900 1".
            values = Directive.split(words.get(0));
        }
        if (values.isEmpty() && !is(Trait.MAY_BE_BARE)) {
            throw new ConfigException("wrong number of arguments");
        }
        return checked(firstLine ? syntax.parse(values, current) : syntax.parseAnother(values, current));
    }

    /** Reads the value of a CONFIG SET. */
    T readValue(String text, T current) {
        return checked(
                syntax.parse(syntax.takesSeveralWords() ? List.of(text.split(" ", -1)) : List.of(text), current));
    }

    private T checked(T value) {
        validator.accept(value);
        return value;
    }

    private Option<T> with(Description changed) {
        return new Option<>(changed, defaultValue, syntax, traits, validator);
    }

    private Option<T> with(Trait trait) {
        Set<Trait> more = EnumSet.of(trait);
        more.addAll(traits);
        return new Option<>(description, defaultValue, syntax, more, validator);
    }
}
