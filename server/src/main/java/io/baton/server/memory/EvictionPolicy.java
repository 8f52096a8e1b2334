package io.baton.server.memory;

import java.util.Locale;

/** Which keys go when memory is short: among those with an expiry time or among all, and in what order. */
public enum EvictionPolicy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    VOLATILE_LRM,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    ALLKEYS_LRM,
    NOEVICTION;

    boolean takesAnyKey() {
        return this == ALLKEYS_LRU || this == ALLKEYS_LFU || this == ALLKEYS_RANDOM || this == ALLKEYS_LRM;
    }

    boolean goesByIdleTime() {
        return this == VOLATILE_LRU || this == ALLKEYS_LRU || goesByLastChange();
    }

    /** Reads then do not count as uses. */
    boolean goesByLastChange() {
        return this == VOLATILE_LRM || this == ALLKEYS_LRM;
    }

    boolean goesByFrequency() {
        return this == VOLATILE_LFU || this == ALLKEYS_LFU;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
