package io.baton.server.command;

/** Is told of every command that runs, those within transactions and scripts too. */
public interface CallObserver {
    default void beforeCall(Call call) {}

    default void afterCall(Call call) {}

    /** A call that waited for a key has been served. Its duration is that of serving it. */
    default void afterWait(Call call) {}
}
