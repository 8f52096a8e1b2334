package io.baton.replication;

import java.util.List;

/** The options in force. They are read at each use, so a change applies at once. */
public interface ReplicationSettings {
    long backlogBytes();

    /** How long a master without replicas keeps its backlog; zero is for ever. */
    long backlogTtlMillis();

    long timeoutMillis();

    long pingPeriodMillis();

    boolean disklessSync();

    long disklessSyncDelayMillis();

    /** So many waiting replicas end the delay early; zero never does. */
    int disklessSyncMaxReplicas();

    OutputLimit outputLimit();

    int minReplicasToWrite();

    long minReplicasMaxLagSeconds();

    /** The arguments of AUTH for other nodes of the group: none, a password, or a user and a password. */
    List<String> credentials();

    /** Empty if the master is to use the address that it sees. */
    String announcedHost();

    int announcedPort();

    int priority();

    boolean readOnly();

    boolean announced();

    /** Whether a replica whose version cannot be found out is taken to keep the expiry times of hash fields. */
    boolean trustsReplicasWithFieldExpiry();

    /** How far a replica may fall behind; a size of zero is no limit. */
    record OutputLimit(long hardBytes, long softBytes, long softMillis) {}
}
