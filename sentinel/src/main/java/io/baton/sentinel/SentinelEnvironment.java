package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.script.ScriptRunner;
import io.baton.sentinel.state.StateStore;
import java.util.random.RandomGenerator;

/** Everything outside a sentinel. All calls, in both directions, happen on one thread. */
public record SentinelEnvironment(
        Clock clock, Dialer dialer, RandomGenerator random, StateStore store, ScriptRunner scripts, Host host) {

    /** The server that the sentinel runs in. */
    public interface Host {
        /** The port on which other sentinels reach this one. */
        int port();

        /** The password that this server asks of its clients, or an empty string. */
        String password();

        void publish(Event event);

        /** Ends the process without a word, for {@code SENTINEL SIMULATE-FAILURE}. */
        void crash();
    }
}
