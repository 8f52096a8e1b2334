package io.baton.sentinel.script;

import java.util.List;
import java.util.function.IntConsumer;

/** Starts the operator's scripts. */
public interface ScriptRunner {
    /** The exit status is 128 plus the signal for a script that was killed, and is never reported at once. */
    RunningScript launch(List<String> command, IntConsumer onExit);

    /** A script that was launched. */
    interface RunningScript {
        long processId();

        void kill();
    }
}
