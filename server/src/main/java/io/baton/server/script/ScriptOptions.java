package io.baton.server.script;

import io.baton.server.config.Option;

/** The options of scripting. */
final class ScriptOptions {
    static final Option<Long> BUSY_REPLY_THRESHOLD = Option.integer("busy-reply-threshold", 5000, 0, Long.MAX_VALUE)
            .alias("lua-time-limit")
            .summary("Milliseconds after which a running script lets others be answered with BUSY; 0 for never.");

    static final Option<Long> MEMORY_LIMIT = Option.memory("lua-memory-limit", 1L << 30, 1L << 20, Long.MAX_VALUE)
            .batonOnly()
            .summary("The memory that Lua may hold before the running script is stopped.");

    private ScriptOptions() {}
}
