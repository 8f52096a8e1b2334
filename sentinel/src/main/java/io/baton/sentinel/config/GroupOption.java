package io.baton.sentinel.config;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An option of one group, set by {@code SENTINEL SET} or by a line in the configuration file. */
public enum GroupOption {
    QUORUM(1, 1),
    DOWN_AFTER_MILLISECONDS(1, Period.DEFAULT_DOWN_AFTER.defaultMillis()),
    REFUSED_DOWN_AFTER_MILLISECONDS(0, 0),
    FAILOVER_TIMEOUT(1, Period.DEFAULT_FAILOVER_TIMEOUT.defaultMillis()),
    PARALLEL_SYNCS(0, 1),
    MASTER_REBOOT_DOWN_AFTER_PERIOD(0, 0),
    NOTIFICATION_SCRIPT,
    CLIENT_RECONFIG_SCRIPT,
    AUTH_PASS,
    AUTH_USER;

    private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');
    private final long minimum;
    private final String defaultValue;

    GroupOption(long minimum, long defaultValue) {
        this.minimum = minimum;
        this.defaultValue = Long.toString(defaultValue);
    }

    GroupOption() {
        this.minimum = 0;
        this.defaultValue = "";
    }

    public static @Nullable GroupOption named(String label) {
        // Valkey says primary where Redis says master.
        String inRedisWords = label.toLowerCase(Locale.ROOT).replace("primary-", "master-");
        return Arrays.stream(values())
                .filter(option -> option.label().equals(inRedisWords))
                .findFirst()
                .orElse(null);
    }

    public String label() {
        return label;
    }

    public String defaultValue() {
        return defaultValue;
    }

    public boolean isScript() {
        return this == NOTIFICATION_SCRIPT || this == CLIENT_RECONFIG_SCRIPT;
    }

    public boolean accepts(String value) {
        return !isNumeric() || Decimal.parse(Bytes.of(value)) >= minimum;
    }

    boolean isNumeric() {
        return !defaultValue.isEmpty();
    }
}
