package io.baton.platform;

import java.util.concurrent.Executor;

/** Runs blocking tasks one at a time and in order, off the loop. The caller bounds how many are waiting. */
public interface Worker extends Executor {
    /** Takes no more tasks, and gives up its thread after those that it has. It does not wait for them. */
    void shutdown();
}
