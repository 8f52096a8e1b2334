package io.baton.platform;

import java.util.concurrent.CompletableFuture;

/**
 * Threads beside the loop, and every way in which one thread waits for another. A wait on the loop stops the whole
 * node, so it is only for commands that block by definition. Any thread may call it.
 */
public interface Workers {
    /** A thread of its own for a long job, so that no job can starve another. */
    Worker newWorker(String name);

    /** To be made on the loop. */
    Fiber newFiber(String name);

    <T> Mailbox<T> newMailbox();

    Mutex newMutex();

    /** Waits that long, unless the node is being ended. */
    void sleep(long nanos);

    /** Waits for the outcome, and returns or throws as {@link CompletableFuture#join} does. */
    <T> T await(CompletableFuture<T> outcome);

    /** Returns whether the outcome, good or bad, came in time. */
    boolean awaitAtMost(CompletableFuture<?> outcome, long timeoutMillis);
}
