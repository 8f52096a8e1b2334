package io.baton.replication;

/** Who gave a server its role, and on a replica its master. */
public enum RoleCause {
    /** The {@code replicaof} option, or its absence, at the start. */
    CONFIGURATION("its configuration"),
    OPERATOR("an operator"),
    /** A sentinel's command, or its hello. */
    SENTINEL("a sentinel"),
    FAILOVER("the FAILOVER command"),
    /** The server itself, as when a restarted master has found the one that replaced it. */
    GUARD("its guards");

    private final String description;

    RoleCause(String description) {
        this.description = description;
    }

    @Override
    public String toString() {
        return description;
    }
}
