package io.baton.server.command;

import java.util.Locale;
import java.util.function.ObjLongConsumer;

/** Carries the durations of work other than commands, which clients may have waited for, to {@code LATENCY}. */
public final class Stalls {
    /** The kinds of work. Each has Redis's name for its event. */
    public enum Cause {
        AOF_WRITE,
        AOF_FSYNC_ALWAYS,
        EXPIRE_CYCLE,
        EVICTION_CYCLE;

        private final String event = name().toLowerCase(Locale.ROOT).replace('_', '-');

        public String event() {
            return event;
        }
    }

    private ObjLongConsumer<Cause> listener = (cause, nanos) -> {};

    /** It takes the place of the listener before. */
    public void listen(ObjLongConsumer<Cause> next) {
        listener = next;
    }

    public void report(Cause cause, long nanos) {
        listener.accept(cause, nanos);
    }
}
