package io.baton.server;

import java.util.concurrent.CompletableFuture;

/** A data server or a sentinel. It is made, started and used on its event loop. */
interface Node {
    Frontend frontend();

    /** Completes once the node serves; fails with a {@link ConfigException} that says why it cannot. */
    CompletableFuture<Void> start();

    /** The letter for its log lines. Called from any thread. */
    char roleLetter();
}
