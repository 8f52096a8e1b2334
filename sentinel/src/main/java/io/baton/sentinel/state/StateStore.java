package io.baton.sentinel.state;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a sentinel's state across restarts. */
public interface StateStore {
    /** Replaces the stored state, durably, then calls back with null or with why it failed. One call at a time. */
    void save(SentinelState state, Consumer<@Nullable String> done);
}
