package io.baton.server.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The current value of one option. Hold on to it where a look-up by option would cost too much. */
public final class Setting<T> {
    private final Option<T> option;
    private final List<Runnable> listeners = new ArrayList<>();
    private final List<Supplier<Optional<? extends Lookup<?>>>> lookups = new ArrayList<>();
    private final List<Directive> origins = new ArrayList<>();
    private final UnaryOperator<T> lookUp;
    private T value;

    Setting(Option<T> option) {
        this(option, option.defaultValue(), UnaryOperator.identity());
    }

    /** {@code lookUp} turns a value as it was written into the one that is kept, where that depends on the machine. */
    Setting(Option<T> option, T value, UnaryOperator<T> lookUp) {
        this.option = option;
        this.value = value;
        this.lookUp = lookUp;
    }

    public T get() {
        return value;
    }

    void set(T changed) {
        value = changed;
    }

    Option<T> option() {
        return option;
    }

    List<Runnable> listeners() {
        return listeners;
    }

    List<Supplier<Optional<? extends Lookup<?>>>> lookups() {
        return lookups;
    }

    /** The lines that set it at start-up, in order. */
    List<Directive> origins() {
        return origins;
    }

    String show() {
        return option.syntax().show(value);
    }

    /** What a CONFIG SET of the text would make the value. */
    T read(String text) {
        return lookUp.apply(option.readValue(text, value));
    }

    void load(Directive line) {
        value = lookUp.apply(option.readLine(line.values(), value, origins.isEmpty()));
        origins.add(line);
    }
}
