package io.baton.server.command;

/** Whether this node is a replica, whose keys are its master's to expire and evict. Any thread may ask. */
public final class NodeRole {
    private volatile boolean replica;

    public boolean isReplica() {
        return replica;
    }

    /** For replication, whenever the role changes. */
    public void setReplica(boolean isReplica) {
        replica = isReplica;
    }
}
