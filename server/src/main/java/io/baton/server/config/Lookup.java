package io.baton.server.config;

/**
 * Blocking work whose answer a command needs, such as reading certificates. Equal lookups have the same
 * answer. See {@link Config#lookUpAhead}.
 */
public interface Lookup<T> {
    /** May run on a worker. Throws a {@link ConfigException} if there is no answer. */
    T run();
}
