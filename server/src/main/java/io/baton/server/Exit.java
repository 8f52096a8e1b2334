package io.baton.server;

/** Ends the process with a status, when a node's {@code stopped} future fails with it. */
final class Exit extends RuntimeException {
    private final int status;

    Exit(int status) {
        super("exit status " + status, null, false, false);
        this.status = status;
    }

    int status() {
        return status;
    }
}
