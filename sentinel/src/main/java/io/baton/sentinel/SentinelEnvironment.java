package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.sentinel.event.Event;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Everything outside a sentinel. All calls, in both directions, happen on one thread. */
public record SentinelEnvironment(
        Clock clock, Dialer dialer, RandomGenerator random, Store store, Launcher launcher, Host host) {

    /** Keeps the state across restarts. */
    public interface Store {
        /** Replaces the stored state, durably, then calls back with null or with why it failed. One call at a time. */
        void save(SentinelState state, Consumer<@Nullable String> done);
    }

    /** Runs the operator's scripts. */
    public interface Launcher {
        /** The exit status is 128 plus the signal for a script that was killed, and is never reported at once. */
        Script launch(List<String> command, IntConsumer onExit);
    }

    /** A script that was launched. */
    public interface Script {
        long processId();

        void kill();
    }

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
