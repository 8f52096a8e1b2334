package io.baton.server.command;

/** Whether this node is a replica, whose keys are its master's to expire and evict. Any thread may ask. */
public final class NodeRole {
    private volatile boolean replica;
    private volatile boolean importing;

    /** Whether it is being filled from another server, which decides what expires and what is evicted. */
    public boolean isImporting() {
        return importing;
    }

    public void setImporting(boolean isImporting) {
        importing = isImporting;
    }

    public boolean isReplica() {
        return replica;
    }

    /** For replication, whenever the role changes. */
    public void setReplica(boolean isReplica) {
        replica = isReplica;
    }
}
