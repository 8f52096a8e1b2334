package io.baton.server.process;

/**
 * What started this process, as far as a node has to know.
 *
 * @param initSystem the one that supervises it, as {@code INFO} names it
 * @param awaitsDaemon whether this is the detached copy that {@code daemonize} starts
 * @param onListening tells the parent that the ports are open
 */
public record ParentProcess(String initSystem, boolean awaitsDaemon, Runnable onListening) {
    /** For a node that has no process of its own. */
    public static final ParentProcess NONE = new ParentProcess("no", false, () -> {});
}
