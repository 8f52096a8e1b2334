package io.baton.server.config;

import static java.util.Objects.requireNonNullElse;

import io.baton.platform.Disk;
import io.baton.server.config.Option.Trait;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values of a node's options. It belongs to the event loop. */
public final class Config {
    /** The working directory. Every configuration has this option, because relative paths start from it. */
    public static final Option<Path> DIR = Option.of("dir", Path.of("."), new DirectorySyntax())
            .protectedOption()
            .fixedWhileLoading()
            .summary("The folder for dumps and state files, and the start of every relative path.");

    private final Map<Option<?>, Setting<?>> settings = new LinkedHashMap<>();
    private final Map<String, Setting<?>> byName = new LinkedHashMap<>();
    private final Disk disk;
    private @Nullable ConfigFile file;
    private LookupAnswers answers = LookupAnswers.NONE;
    private CompletableFuture<?> unfinished = CompletableFuture.completedFuture(null);
    private @Nullable ConfigSet running;

    /** Files are read from the disk and rewritten on it, and {@link #DIR} begins as its working folder. */
    public Config(List<Option<?>> options, Disk disk) {
        this.disk = disk;
        options.forEach(option -> declare(new Setting<>(option)));
        declare(new Setting<>(DIR, disk.workingFolder(), folder -> DirectorySyntax.enter(disk, folder)));
    }

    public <T> T get(Option<T> option) {
        return setting(option).get();
    }

    @SuppressWarnings("unchecked") // declare() pairs each option with a setting of its type.
    public <T> Setting<T> setting(Option<T> option) {
        Setting<?> setting = settings.get(option);
        if (setting == null) {
            throw new IllegalArgumentException("The option " + option + " is not part of this configuration");
        }
        return (Setting<T>) setting;
    }

    /** A change that the program makes itself. Nothing is checked and no listener runs. */
    public <T> void set(Option<T> option, T value) {
        setting(option).set(value);
    }

    /**
     * Runs the listener after a CONFIG SET that changed the option; once, if it listens to several that changed. If it
     * throws {@link ConfigException}, all the old values come back and the listeners that had run, run again.
     */
    public void onChange(Option<?> option, Runnable listener) {
        setting(option).listeners().add(listener);
    }

    /**
     * Has a CONFIG SET of the option first run a lookup on a worker, so that a listener gets its {@link #answer} without
     * blocking. The supplier sees the options as they would be.
     */
    public void lookUpAhead(Option<?> option, Supplier<Optional<? extends Lookup<?>>> lookup) {
        setting(option).lookups().add(lookup);
    }

    /** Blocks, unless the lookup has run ahead. That leaves the start, and what a transaction could not foresee. */
    public <T> T answer(Lookup<T> lookup) {
        return answers.answer(lookup);
    }

    /** Whether the listeners are running again, because a CONFIG SET has failed and the old values are back. */
    public boolean isUndoing() {
        return running != null && running.isUndoing();
    }

    public List<Option<?>> options() {
        return List.copyOf(settings.keySet());
    }

    /** Whether the option's {@code index}th line is in an included file, which no rewrite changes. */
    public boolean isIncluded(Option<?> option, int index) {
        return setting(option).origins().get(index).included();
    }

    /** An error that points at the option's {@code index}th line, for a mistake that shows only after loading. */
    public ConfigException errorAt(Option<?> option, int index, String reason) {
        List<Directive> origins = setting(option).origins();
        return index < origins.size() ? origins.get(index).error(reason) : new ConfigException(reason);
    }

    /** An error that points at the line that gave the option its value. */
    public ConfigException errorAt(Option<?> option, String reason) {
        return errorAt(option, Math.max(0, setting(option).origins().size() - 1), reason);
    }

    /** The file that a value names. A relative one is in {@link #DIR}. */
    public Path path(String value) {
        return get(DIR).resolve(ConfigText.toPath(value));
    }

    /** CONFIG GET of a pattern: names and aliases, with their values. */
    public Map<String, String> matching(Predicate<String> name) {
        Map<String, String> found = new LinkedHashMap<>();
        byName.forEach((candidate, setting) -> {
            Option<?> option = setting.option();
            if (!option.is(Trait.HIDDEN) && !option.is(Trait.FILE_ONLY) && name.test(candidate)) {
                found.put(candidate, setting.show());
            }
        });
        return found;
    }

    /** CONFIG GET of an exact name in either case, which finds hidden options too. */
    public Optional<String> show(String name) {
        return findForCommand(name).map(Setting::show);
    }

    public boolean isFixedWhileLoading(String name) {
        return find(name)
                .filter(found -> found.option().is(Trait.FIXED_WHILE_LOADING))
                .isPresent();
    }

    public boolean isSensitive(String name) {
        return find(name).filter(found -> found.option().is(Trait.SENSITIVE)).isPresent();
    }

    /**
     * CONFIG SET, of all the pairs or none.
     *
     * @throws ConfigException with the text that follows "ERR " in the reply
     */
    public void setAll(List<String> namesAndValues, boolean mayChangeProtected) {
        setAll(namesAndValues, mayChangeProtected, LookupAnswers.NONE);
    }

    public void setAll(List<String> namesAndValues, boolean mayChangeProtected, LookupAnswers known) {
        var change = new ConfigSet(this, namesAndValues, mayChangeProtected);
        running = change;
        unfinished = CompletableFuture.completedFuture(null);
        answers = known;
        try {
            change.run();
        } finally {
            running = null;
            answers = LookupAnswers.NONE;
        }
    }

    /** For a listener whose work ends in a later turn. The change must have a lookup, or its reply does not wait. */
    public void takeEffectWith(CompletableFuture<?> work) {
        unfinished = CompletableFuture.allOf(unfinished, work);
    }

    /** Tells when the work of the last {@link #setAll} has ended, and why if it failed. */
    @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the listener.
    public void whenInEffect(Consumer<Optional<String>> listener) {
        unfinished.whenComplete((done, failure) -> listener.accept(Optional.ofNullable(failure)
                .map(wrapped -> requireNonNullElse(wrapped.getCause(), wrapped).getMessage())));
    }

    /** The lookups that such a CONFIG SET would need. It changes nothing, and throws if a name or value is wrong. */
    public List<Lookup<?>> lookupsFor(List<String> namesAndValues, boolean mayChangeProtected) {
        return new ConfigSet(this, namesAndValues, mayChangeProtected).lookups();
    }

    /** The absolute path of the file that the node was started with. */
    public Optional<Path> file() {
        return Optional.ofNullable(file).map(ConfigFile::path);
    }

    /** The cheap half of CONFIG REWRITE: takes the values as they are now. Write the result on a worker. */
    public CapturedConfig captureRewrite() {
        if (file == null) {
            throw new ConfigException("The server is running without a config file");
        }
        return file.capture(settings.values());
    }

    Disk disk() {
        return disk;
    }

    void loadedFrom(ConfigFile source) {
        file = source;
    }

    Set<String> names() {
        return byName.keySet();
    }

    Optional<Setting<?>> find(String name) {
        return Optional.ofNullable(byName.get(name.toLowerCase(Locale.ROOT)));
    }

    Optional<Setting<?>> findForCommand(String name) {
        return find(name).filter(found -> !found.option().is(Trait.FILE_ONLY));
    }

    private void declare(Setting<?> setting) {
        Option<?> option = setting.option();
        if (settings.putIfAbsent(option, setting) != null) {
            return;
        }
        for (String name : option.names()) {
            if (byName.put(name, setting) != null) {
                throw new IllegalArgumentException("Two options are named " + name);
            }
        }
    }
}
