package io.baton.sentinel.config;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;

/** One group's options and renamed commands. Immutable. */
public final class GroupSettings {
    public static final GroupSettings DEFAULTS = new GroupSettings(Map.of(), Map.of());

    private final Map<GroupOption, String> values;
    private final Map<String, String> renamedCommands;
    private final Map<GroupOption, Long> numbers = new EnumMap<>(GroupOption.class);

    private GroupSettings(Map<GroupOption, String> values, Map<String, String> renamedCommands) {
        this.values = values;
        this.renamedCommands = renamedCommands;
        for (GroupOption option : GroupOption.values()) {
            if (option.isNumeric()) {
                numbers.put(option, Math.min(Long.parseLong(get(option)), Period.FOREVER_MILLIS));
            }
        }
    }

    public String get(GroupOption option) {
        return values.getOrDefault(option, option.defaultValue());
    }

    /** The value must be one that the option {@link GroupOption#accepts}. */
    public GroupSettings with(GroupOption option, String value) {
        var changed = new EnumMap<GroupOption, String>(GroupOption.class);
        changed.putAll(values);
        changed.put(option, value);
        return new GroupSettings(changed, renamedCommands);
    }

    /** Renaming a command to itself undoes the renaming. */
    public GroupSettings withRenamed(String command, String newName) {
        var changed = new TreeMap<String, String>(String.CASE_INSENSITIVE_ORDER);
        changed.putAll(renamedCommands);
        changed.remove(command);
        if (!command.equalsIgnoreCase(newName)) {
            changed.put(command, newName);
        }
        return new GroupSettings(values, Collections.unmodifiableMap(changed));
    }

    public Map<String, String> renamedCommands() {
        return renamedCommands;
    }

    public long number(GroupOption option) {
        return requireNonNull(numbers.get(option));
    }

    public long quorum() {
        return number(GroupOption.QUORUM);
    }

    public long downAfterMillis() {
        return number(GroupOption.DOWN_AFTER_MILLISECONDS);
    }

    public long failoverTimeoutMillis() {
        return number(GroupOption.FAILOVER_TIMEOUT);
    }

    public long parallelSyncs() {
        return Math.max(1, number(GroupOption.PARALLEL_SYNCS));
    }

    public NodeLogin login() {
        return new NodeLogin(get(GroupOption.AUTH_USER), get(GroupOption.AUTH_PASS), renamedCommands);
    }
}
