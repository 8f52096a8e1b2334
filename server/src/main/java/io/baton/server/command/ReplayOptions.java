package io.baton.server.command;

import io.baton.server.config.Option;

/** The option that says what becomes of a command of the master, or of the append-only file, that fails. */
public final class ReplayOptions {
    /** What the server does about such a command. */
    public enum ErrorBehavior {
        /** A replica stops following before it, and a start from the file fails. */
        STOP,
        IGNORE,
        PANIC,
        PANIC_ON_REPLICAS
    }

    public static final Option<ErrorBehavior> ERROR_BEHAVIOR = Option.choice(
                    "propagation-error-behavior", ErrorBehavior.STOP)
            .summary("Whether a replica stops before a command of its master that fails, ignores it, or exits.");

    private ReplayOptions() {}
}
