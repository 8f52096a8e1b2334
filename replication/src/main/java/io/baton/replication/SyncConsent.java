package io.baton.replication;

import io.baton.protocol.Address;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.ServerCard;

/** Decides whether a replica may give up its data for its master's. The guards implement it. */
public interface SyncConsent {
    /** What a replica does about a master that it has reached. */
    sealed interface Verdict {}

    /** It asks to sync. */
    record Proceed() implements Verdict {}

    /** It asks again later, since what it must discard is still being saved. */
    record Wait() implements Verdict {}

    /**
     * It keeps its data.
     *
     * @param reason one line, for {@code INFO} and the log
     * @param holdsMore whether it should take its master's place
     */
    record Refuse(String reason, boolean holdsMore) implements Verdict {}

    /**
     * The master that a replica has reached.
     *
     * @param cause who pointed the replica at it
     * @param isElected whether the members of a durable group have elected it
     * @param refusedMillis for how long the replica has refused it so far
     * @param unlinkedMillis since the replica last followed a master; {@link Long#MAX_VALUE} if it has not since its start
     */
    record Offer(
            Address address,
            ServerCard card,
            RoleCause cause,
            boolean isElected,
            long refusedMillis,
            long unlinkedMillis) {}

    /** Whether there is anything to judge, so that it is worth asking Redis for its {@code INFO}. */
    boolean guardsData();

    Verdict judge(Offer offer);

    /** Whether the writes that this source lacks are saved. If not, it has them saved, and then the sync tried again. */
    boolean hasSavedWritesBeyond(DataHistory source, Address at);

    ServerCard ownCard();
}
