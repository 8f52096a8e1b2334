package io.baton.server.data;

import static io.baton.store.value.EncodingLimits.DEFAULTS;

import io.baton.server.command.Compatibility;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.store.value.EncodingLimits;
import java.util.List;

/** The options for the sizes up to which collections stay in their compact encodings. */
public final class EncodingOptions {
    private static final String ONE_LIST_FORM = "A list is always a tree of packed 1 KB leaves.";

    public static final Option<Long> HASH_ENTRIES = count(
                    "hash-max-listpack-entries", DEFAULTS.hashEntries().getAsLong())
            .alias("hash-max-ziplist-entries")
            .summary("The most fields of a hash that is kept in order of insertion and searched in turn.");
    public static final Option<Long> HASH_VALUE = bytes(
                    "hash-max-listpack-value", DEFAULTS.hashValue().getAsLong())
            .alias("hash-max-ziplist-value")
            .summary("The longest field or value of such a hash.");
    public static final Option<Long> ZSET_ENTRIES = count(
                    "zset-max-listpack-entries", DEFAULTS.zsetEntries().getAsLong())
            .alias("zset-max-ziplist-entries")
            .summary("The most members of a sorted set that has no index by member.");
    public static final Option<Long> ZSET_VALUE = bytes(
                    "zset-max-listpack-value", DEFAULTS.zsetValue().getAsLong())
            .alias("zset-max-ziplist-value")
            .summary("The longest member of such a sorted set.");
    public static final Option<Long> INTSET_ENTRIES = count(
                    "set-max-intset-entries", DEFAULTS.intsetEntries().getAsLong())
            .summary("The most members of a set that is kept as sorted integers.");
    public static final Option<Long> STREAM_NODE_ENTRIES = count(
                    "stream-node-max-entries", DEFAULTS.streamNodeEntries().getAsLong())
            .summary(
                    "The most entries in a stream's node, which is the unit of approximate trimming; 0 for any number.");
    public static final Option<Long> STREAM_NODE_BYTES = bytes(
                    "stream-node-max-bytes", DEFAULTS.streamNodeBytes().getAsLong())
            .summary("The size at which a stream starts a new node; 0 for any size.");
    public static final Option<Long> HLL_SPARSE_BYTES = bytes(
                    "hll-sparse-max-bytes", DEFAULTS.hllSparseBytes().getAsLong())
            .summary("The size up to which a HyperLogLog stays sparse.");

    private static final Option<Long> SET_ENTRIES = count("set-max-listpack-entries", 128)
            .newer()
            .summary("Under compatibility 7.4, the most members of a set that is kept in order of insertion.");
    private static final Option<Long> SET_VALUE =
            count("set-max-listpack-value", 64).newer().summary("The longest member of such a set.");
    private static final Option<Long> LIST_SIZE = Option.integer(
                    "list-max-listpack-size", -2, Integer.MIN_VALUE, Integer.MAX_VALUE)
            .alias("list-max-ziplist-size")
            .summary(
                    "Under compatibility 7.4, the size up to which OBJECT ENCODING calls a list a listpack. All lists are stored alike.");

    public static final List<Option<?>> ALL = List.of(
            HASH_ENTRIES,
            HASH_VALUE,
            ZSET_ENTRIES,
            ZSET_VALUE,
            INTSET_ENTRIES,
            STREAM_NODE_ENTRIES,
            STREAM_NODE_BYTES,
            HLL_SPARSE_BYTES,
            SET_ENTRIES,
            SET_VALUE,
            LIST_SIZE,
            Option.integer("list-compress-depth", 0, 0, Integer.MAX_VALUE).meaningless(ONE_LIST_FORM));

    private EncodingOptions() {}

    /** Limits that follow the options as they change. */
    public static EncodingLimits limits(Config config) {
        return new EncodingLimits(
                config.setting(HASH_ENTRIES)::get,
                config.setting(HASH_VALUE)::get,
                config.setting(ZSET_ENTRIES)::get,
                config.setting(ZSET_VALUE)::get,
                config.setting(INTSET_ENTRIES)::get,
                config.setting(STREAM_NODE_ENTRIES)::get,
                config.setting(STREAM_NODE_BYTES)::get,
                config.setting(HLL_SPARSE_BYTES)::get,
                config.get(Compatibility.OPTION).is74()
                        ? new EncodingLimits.NewerForms(
                                config.setting(SET_ENTRIES)::get,
                                config.setting(SET_VALUE)::get,
                                config.setting(LIST_SIZE)::get)
                        : null);
    }

    private static Option<Long> count(String name, long defaultValue) {
        return Option.integer(name, defaultValue, 0, Long.MAX_VALUE);
    }

    private static Option<Long> bytes(String name, long defaultValue) {
        return Option.memory(name, defaultValue, 0, Long.MAX_VALUE);
    }
}
