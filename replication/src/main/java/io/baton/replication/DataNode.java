package io.baton.replication;

import io.baton.platform.Link;
import io.baton.protocol.peer.DataHistory;

/** The node whose data is replicated. */
public interface DataNode {
    /** The node has become a master, a replica, or the replica of another master. */
    void onRoleChanged(RoleCause cause);

    /** Holds or releases the clients' writes, expiry and eviction, for FAILOVER. */
    void pauseWrites(boolean paused);

    /** Whether writes are held, for whatever reason. */
    boolean writesArePaused();

    /** The stream offset up to which the append-only file is on disk, or -1 if there is none. */
    long fsyncedOffset();

    /** Opens the client through which the master's commands run. {@code onKilled} is for an operator who ends it. */
    MasterSession openSession(Link link, int database, Runnable onKilled);

    /** Whether any field of a hash has an expiry time. */
    boolean hasExpiringFields();

    /** False while another snapshot is being taken. */
    boolean canSnapshot();

    /** Ends a save or a rewrite of the append-only file that is running, so that a snapshot can start. */
    void abortOwnSnapshot();

    /** Starts a snapshot of the data as it is now, which is at this position. */
    SnapshotReader snapshot(
            DataHistory position,
            SnapshotReader.SnapshotKind kind,
            boolean isForValkey,
            SnapshotReader.Listener listener);

    /** Starts to take in a snapshot whose size is given, or -1. */
    SnapshotLoader load(DataHistory position, long sizeBytes, SnapshotLoader.Listener listener);
}
