package io.baton.server.node;

/** A node has ended, and its process should exit with this status. */
public final class NodeExit extends RuntimeException {
    private final int status;

    NodeExit(int status) {
        super("exit status " + status, null, false, false);
        this.status = status;
    }

    public int status() {
        return status;
    }
}
