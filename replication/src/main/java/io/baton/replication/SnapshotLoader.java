package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import org.jspecify.annotations.Nullable;

/** Takes in a master's snapshot. The node's data is replaced only if all of it arrives and is sound. */
public interface SnapshotLoader {
    /** Copies the bytes. Returns false if the sender should wait for {@link Listener#onDrained}. */
    boolean write(Bytes chunk);

    /** The snapshot has arrived whole. */
    void finish();

    /** Keeps the old data. The listener hears nothing more. */
    void cancel();

    /** The loader's progress. */
    interface Listener {
        void onDrained();

        /** Called in the same turn as the data is replaced, with the history and the database that the snapshot records. */
        void onLoaded(@Nullable DataHistory recorded, int streamDatabase);

        /** It is lasting if the snapshot holds what this node cannot, so that another one would fail too. */
        void onFailed(String reason, boolean isLasting);
    }
}
