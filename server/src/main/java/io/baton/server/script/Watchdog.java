package io.baton.server.script;

import org.jspecify.annotations.Nullable;

/** Decides whether running Lua code may go on. */
interface Watchdog {
    /** Called often. Returns the error to stop the code with, and from then on always does; or null. */
    @Nullable
    String checkpoint();

    /** Has the code stopped with this error. */
    void abort(String error);
}
