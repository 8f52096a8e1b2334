package io.baton.sentinel.config;

/** The lengths of time that {@code SENTINEL DEBUG} shows and changes. */
public enum Period {
    INFO_PERIOD(10_000),
    PING_PERIOD(1_000),
    ASK_PERIOD(1_000),
    PUBLISH_PERIOD(2_000),
    DEFAULT_DOWN_AFTER(30_000),
    DEFAULT_FAILOVER_TIMEOUT(180_000),
    TILT_TRIGGER(2_000),
    TILT_PERIOD(30_000),
    SLAVE_RECONF_TIMEOUT(10_000),
    MIN_LINK_RECONNECT_PERIOD(15_000),
    ELECTION_TIMEOUT(10_000),
    SCRIPT_MAX_RUNTIME(60_000),
    SCRIPT_RETRY_DELAY(30_000);

    /** Thousands of years, yet short enough that sums and small multiples of it do not overflow. */
    static final long FOREVER_MILLIS = 1L << 48;

    private final long defaultMillis;

    Period(long defaultMillis) {
        this.defaultMillis = defaultMillis;
    }

    public String label() {
        return name().replace('_', '-');
    }

    public long defaultMillis() {
        return defaultMillis;
    }
}
