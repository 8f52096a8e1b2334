package io.baton.server.memory;

import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;

/** The options for limits on memory. */
public final class MemoryOptions {
    public static final Option<Long> MAXMEMORY = Option.memory("maxmemory", 0, 0, Long.MAX_VALUE)
            .summary("The most memory for the data and for what clients hold; 0 for no limit.");
    public static final Option<EvictionPolicy> POLICY = Option.choice("maxmemory-policy", EvictionPolicy.NOEVICTION)
            .summary("Which keys are evicted at the limit.");
    public static final Option<Long> SAMPLES = Option.integer("maxmemory-samples", 5, 1, Integer.MAX_VALUE)
            .summary("How many keys are compared for each that is evicted by LRU or LFU.");
    public static final Option<Long> TENACITY = Option.integer("maxmemory-eviction-tenacity", 10, 0, 100)
            .summary("How long a command may wait for evictions: 0.5 ms at 10, without limit at 100.");
    public static final Option<Boolean> REPLICA_IGNORES = Option.bool("replica-ignore-maxmemory", true)
            .alias("slave-ignore-maxmemory")
            .summary("A replica leaves evictions to its master.");
    public static final Option<Long> LFU_LOG_FACTOR = Option.integer("lfu-log-factor", 10, 0, Integer.MAX_VALUE)
            .summary("How slowly a key's count of uses grows.");
    public static final Option<Long> LFU_DECAY_TIME = Option.integer("lfu-decay-time", 1, 0, Integer.MAX_VALUE)
            .summary("The minutes in which an unused key's count falls by one.");

    /** Bytes, or if negative, percent of {@code maxmemory}. */
    public static final Option<Long> CLIENTS = Option.of(
                    "maxmemory-clients",
                    0L,
                    Syntax.word(MemoryOptions::bytesOrPercent, limit -> limit < 0 ? -limit + "%" : "" + limit))
            .summary("The most memory that all clients may hold, in bytes or percent of maxmemory; 0 for no limit.");

    static final Option<Boolean> IMPORT_MODE = Option.bool("import-mode", false)
            .newer()
            .summary("Expires and evicts nothing by itself, while a tool copies another server into this one.");

    public static final List<Option<?>> ALL = List.of(
            IMPORT_MODE,
            MAXMEMORY,
            POLICY,
            SAMPLES,
            TENACITY,
            REPLICA_IGNORES,
            LFU_LOG_FACTOR,
            LFU_DECAY_TIME,
            CLIENTS);

    private MemoryOptions() {}

    private static long bytesOrPercent(String word) {
        if (word.matches("\\d{1,9}%")) {
            long percent = Long.parseLong(word.substring(0, word.length() - 1));
            if (percent > 100) {
                throw new ConfigException("percentage argument must be less or equal to 100");
            }
            return -percent;
        }
        try {
            return Syntax.memory(0, Long.MAX_VALUE).parseWord(word, 0L);
        } catch (ConfigException mistake) {
            throw new ConfigException("argument must be a memory or percent value", mistake);
        }
    }
}
