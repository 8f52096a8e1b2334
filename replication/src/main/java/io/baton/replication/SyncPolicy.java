package io.baton.replication;

import io.baton.platform.Cancellable;
import java.util.List;
import java.util.function.Consumer;

/** Durable mode's say in whom a replica follows, and in what its acknowledgements promise. */
public interface SyncPolicy {
    /** A replica's link to its master, before it asks to sync. */
    interface Dialogue {
        /** The reply is one line that begins with {@code +} or {@code -}. */
        void ask(List<String> command, Consumer<String> onReply);
    }

    /** Talks with the master, and calls {@code proceed} once the replica may ask to sync. */
    Cancellable join(Dialogue master, Runnable proceed);

    /** Whether this replica may take data from the history with this id. */
    boolean mayFollow(String historyId);

    /** A snapshot has taken the place of this replica's data. */
    void onDataReplaced();

    /** What this replica vouches for now. */
    DurableAck receipt();

    /** Returns false if the replica that sent this must join anew. */
    boolean onReceipt(DurableAck receipt);

    void onReplicaLeft();

    /** Whether this master takes no writes until more replicas have synced. */
    boolean needsReplicas();
}
