package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides whether a replica may sync from a master, and what its acknowledgements promise. Durable mode sets one. */
public interface SyncPolicy {
    /** A replica's link to its master, before it asks to sync. */
    interface MasterConnection {
        /** The callback does not run if the link fails first. */
        void ask(List<String> command, Consumer<Reply> onReply);

        /** Gives up the link, and tries again soon. */
        void hangUp();
    }

    /** Talks with the master, and calls {@code proceed} once the replica may ask to sync. */
    Cancellable join(MasterConnection master, @Nullable ServerCard mastersCard, Runnable proceed);

    /** Whether this replica may take data from the history with this id. */
    boolean mayFollow(String historyId);

    /** Whether this replica may load a snapshot from this offset, which may lack what it has acknowledged. */
    boolean mayLoad(long offset);

    /** Whether this server is in a group that has elected a master, so that its elections decide who has the data. */
    boolean isEstablished();

    /** Where the members were seen last. */
    List<Address> memberAddresses();

    /** The servers that wait for this master to be elected. */
    List<Address> waitingServers();

    /** How much of this master's stream a majority has; -1 unless it is elected. */
    long committedOffset();

    /** Whether this master leads a group, as opposed to one that it is still founding. */
    boolean isElected();

    /** Whether the master that this replica has just joined was elected by the members. */
    boolean followsElectedMaster();

    /** A snapshot has taken the place of this replica's data. */
    void onDataReplaced();

    /** What this replica can acknowledge now. */
    DurableAck renewDurableAck();

    /** Returns false if the replica that sent this must join anew. */
    boolean onDurableAck(DurableAck durableAck);

    void onReplicaLeft();

    /** Whether this master takes no writes until more replicas have synced. */
    boolean needsReplicas();
}
