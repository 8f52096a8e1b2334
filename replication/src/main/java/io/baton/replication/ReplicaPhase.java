package io.baton.replication;

/** How far a master has brought one replica. */
sealed interface ReplicaPhase {
    /** Waits for a snapshot to start. */
    record Queued(long sinceMillis) implements ReplicaPhase {}

    /** Its snapshot is being made or sent. The stream is kept for it from the snapshot's offset. */
    record Syncing(Transfer transfer) implements ReplicaPhase {}

    /** Finds a diskless snapshot's end by the last bytes that it gets, so nothing may follow until it acknowledges. */
    record AwaitingFirstAck() implements ReplicaPhase {}

    /** Gets the stream as it grows. */
    record Streaming() implements ReplicaPhase {}
}
