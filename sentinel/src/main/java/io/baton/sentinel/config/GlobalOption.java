package io.baton.sentinel.config;

import io.baton.protocol.Hosts;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An option of the sentinel as a whole. */
public enum GlobalOption {
    RESOLVE_HOSTNAMES("no"),
    ANNOUNCE_HOSTNAMES("no"),
    ANNOUNCE_IP(""),
    ANNOUNCE_PORT("0"),
    SENTINEL_USER(""),
    SENTINEL_PASS(""),
    DENY_SCRIPTS_RECONFIG("yes");

    private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');
    private final String defaultValue;

    GlobalOption(String defaultValue) {
        this.defaultValue = defaultValue;
    }

    public static @Nullable GlobalOption named(String label) {
        return Arrays.stream(values())
                .filter(option -> option.label().equalsIgnoreCase(label))
                .findFirst()
                .orElse(null);
    }

    public String label() {
        return label;
    }

    public String defaultValue() {
        return defaultValue;
    }

    /** The value as it is kept and shown, or null if this option cannot have it. */
    public @Nullable String normalize(String value) {
        return switch (this) {
            case RESOLVE_HOSTNAMES, ANNOUNCE_HOSTNAMES, DENY_SCRIPTS_RECONFIG ->
                value.equalsIgnoreCase("yes") || value.equalsIgnoreCase("no") ? value.toLowerCase(Locale.ROOT) : null;
            case ANNOUNCE_PORT -> Hosts.port(value) >= 0 ? value : null;
            case ANNOUNCE_IP -> value.isEmpty() || Hosts.isWellFormed(value) ? value : null;
            case SENTINEL_USER, SENTINEL_PASS -> value;
        };
    }
}
