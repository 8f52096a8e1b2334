package io.baton.server.command;

/** Hears of every command that has run, those within transactions and scripts too. */
public interface CallObserver {
    default void beforeCall(Call call) {}

    default void afterCall(Call call) {}
}
