package io.baton.server.command;

/** Is told of every command that runs, those within transactions and scripts too. */
public interface CallObserver {
    default void beforeCall(Call call) {}

    default void afterCall(Call call) {}
}
