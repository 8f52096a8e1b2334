package io.baton.replication;

import io.baton.protocol.Bytes;

/** A snapshot in RDB format, read a chunk at a time at the pace of those who receive it. */
public interface SnapshotReader {
    /** Asks for one chunk, or the end. Called after {@link Listener#onReady}, and again only once answered. */
    void read();

    /** Gives the snapshot up. The listener hears nothing more. */
    void cancel();

    /** How a snapshot is made. */
    enum SnapshotKind {
        /** Saved to the dump file, and read from there. */
        DISK,
        DISKLESS,
        /** For tools that want only the stream or the functions. */
        DISKLESS_WITHOUT_KEYS
    }

    /** The reader's answers. Nothing follows the end or a failure. */
    interface Listener {
        /** The size is -1 for a diskless snapshot. */
        void onReady(long sizeBytes);

        /** The bytes are borrowed until this returns. */
        void onChunk(Bytes chunk);

        void onEnd();

        void onFailed(String reason);
    }
}
