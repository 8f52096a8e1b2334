package io.baton.store.codec;

/** The two families of dumps. They agree up to version 11, and give later codes different meanings. */
public enum RdbDialect {
    REDIS,
    VALKEY
}
