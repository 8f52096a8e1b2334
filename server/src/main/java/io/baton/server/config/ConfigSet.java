package io.baton.server.config;

import io.baton.server.config.Option.Trait;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** Runs one {@code CONFIG SET}. It checks every name and then every value before it changes anything. */
final class ConfigSet {
    private record Change<T>(String name, Setting<T> setting, T before, T after) {
        static <T> Change<T> of(String name, Setting<T> setting, String text) {
            try {
                return new Change<>(name, setting, setting.get(), setting.read(text));
            } catch (ConfigException e) {
                throw failure(name, e.reason());
            }
        }

        boolean isNews() {
            return !before.equals(after) || setting.option().is(Trait.REAPPLIED);
        }

        void apply() {
            setting.set(after);
        }

        void undo() {
            setting.set(before);
        }
    }

    private final List<Change<?>> changes = new ArrayList<>();
    private boolean undoing;

    ConfigSet(Config config, List<String> namesAndValues, boolean mayChangeProtected) {
        if (namesAndValues.size() % 2 != 0) {
            throw new ConfigException("syntax error");
        }
        Map<String, Setting<?>> named = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.size(); i += 2) {
            String name = namesAndValues.get(i);
            if (named.put(name.toLowerCase(Locale.ROOT), findMutable(config, name, mayChangeProtected)) != null) {
                throw failure(name, "duplicate parameter");
            }
        }
        int valueIndex = 1;
        for (Map.Entry<String, Setting<?>> entry : named.entrySet()) {
            changes.add(Change.of(entry.getKey(), entry.getValue(), namesAndValues.get(valueIndex)));
            valueIndex += 2;
        }
    }

    List<Lookup<?>> lookups() {
        Set<Lookup<?>> needed = new LinkedHashSet<>();
        changes.forEach(Change::apply);
        try {
            changes.stream()
                    .filter(Change::isNews)
                    .flatMap(change -> change.setting().lookups().stream())
                    .forEach(lookup -> lookup.get().ifPresent(needed::add));
        } finally {
            changes.forEach(Change::undo);
        }
        return List.copyOf(needed);
    }

    boolean isUndoing() {
        return undoing;
    }

    void run() {
        changes.forEach(Change::apply);
        Set<Runnable> told = new LinkedHashSet<>();
        for (Change<?> change : changes) {
            try {
                tellListeners(change, told);
            } catch (ConfigException e) {
                throw rollBack(told, failure(change.name(), e.reason()));
            }
        }
    }

    private static void tellListeners(Change<?> change, Set<Runnable> told) {
        if (!change.isNews()) {
            return;
        }
        for (Runnable listener : change.setting().listeners()) {
            if (told.add(listener)) {
                listener.run();
            }
        }
    }

    private ConfigException rollBack(Set<Runnable> told, ConfigException failure) {
        changes.forEach(Change::undo);
        undoing = true;
        for (Runnable listener : told) {
            try {
                listener.run();
            } catch (ConfigException e) {
                LoggerFactory.getLogger(ConfigSet.class)
                        .warn("Failed applying restored failed CONFIG SET command: {}", e.reason());
            }
        }
        return failure;
    }

    private static Setting<?> findMutable(Config config, String name, boolean mayChangeProtected) {
        Setting<?> setting = config.findForCommand(name)
                .orElseThrow(() ->
                        new ConfigException("Unknown option or number of arguments for CONFIG SET - '" + name + "'"));
        if (setting.option().is(Trait.IMMUTABLE)) {
            throw failure(name, "can't set immutable config");
        }
        if (setting.option().is(Trait.PROTECTED) && !mayChangeProtected) {
            throw failure(name, "can't set protected config");
        }
        return setting;
    }

    private static ConfigException failure(String name, String reason) {
        return new ConfigException("CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
    }
}
