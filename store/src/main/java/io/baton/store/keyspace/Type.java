package io.baton.store.keyspace;

import java.util.Locale;

/** What a key holds, as {@code TYPE} names it. */
public enum Type {
    STRING,
    LIST,
    SET,
    ZSET,
    HASH,
    STREAM;

    private final String label = name().toLowerCase(Locale.ROOT);

    public String label() {
        return label;
    }
}
