package io.baton.server.config;

import java.util.ArrayList;
import java.util.List;

/** The current value of one option. Hold on to it where a look-up by option would cost too much. */
public final class Setting<T> {
    private final Option<T> option;
    private final List<Runnable> listeners = new ArrayList<>();
    private final List<Directive> origins = new ArrayList<>();
    private T value;

    Setting(Option<T> option) {
        this.option = option;
        this.value = option.defaultValue();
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

    /** The lines that set it at start-up, in order. */
    List<Directive> origins() {
        return origins;
    }

    String show() {
        return option.syntax().show(value);
    }

    void load(Directive line) {
        value = option.readLine(line.values(), value, origins.isEmpty());
        origins.add(line);
    }
}
