package io.baton.replication;

/** The counters that replication adds to {@code INFO stats}. */
public final class ReplicationCounters {
    long fullSyncs;
    long partialSyncs;
    long refusedPartialSyncs;
    long inputBytes;
    long outputBytes;

    ReplicationCounters() {}

    public long fullSyncs() {
        return fullSyncs;
    }

    public long partialSyncs() {
        return partialSyncs;
    }

    public long refusedPartialSyncs() {
        return refusedPartialSyncs;
    }

    public long inputBytes() {
        return inputBytes;
    }

    public long outputBytes() {
        return outputBytes;
    }

    public void reset() {
        fullSyncs = 0;
        partialSyncs = 0;
        refusedPartialSyncs = 0;
        inputBytes = 0;
        outputBytes = 0;
    }
}
