package io.baton.replication;

/** How far a master has brought one replica. */
sealed interface ReplicaPhase {
    /** Waits for a snapshot to start. */
    record AwaitingSnapshot(long sinceMillis) implements ReplicaPhase {}

    /** Its snapshot is being made or sent. The stream is kept for it from the snapshot's offset. */
    record Syncing(SnapshotTransfer transfer) implements ReplicaPhase {}

    /** The replica finds a diskless snapshot's end by its last bytes, so nothing may be sent until it acknowledges. */
    record AwaitingFirstAck() implements ReplicaPhase {}

    /** Gets the stream as it grows. */
    record Streaming() implements ReplicaPhase {}
}
