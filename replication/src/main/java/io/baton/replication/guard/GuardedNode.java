package io.baton.replication.guard;

/** What the guards need of the server. */
public interface GuardedNode {
    /**
     * The {@code fence-timeout}: how long a write hold lasts when nothing speaks for or against it. Zero turns holds
     * off.
     */
    long writeHoldTimeoutMillis();

    /** Stores the state for the next start. A later call supersedes an earlier one. */
    void save(GuardState state);

    /** Whether writes, and with them expiry, must wait. Once they need not, those that did are judged afresh. */
    void holdWrites(boolean held);

    /** Closes the clients' connections, which is what makes them look for the master again. */
    void disconnectClients();
}
