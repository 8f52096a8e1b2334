package io.baton.replication.guard;

import io.baton.protocol.peer.Mandate;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.RoleCause;
import io.baton.replication.SyncConsent;
import org.jspecify.annotations.Nullable;

/** Says whether a replica may give up writes that its master lacks. Only an election or an operator can decide that. */
final class ErasureRules {
    private static final String REMEDY =
            " To discard them, send REPLICAOF again here, or REPLICAOF NO ONE to the master.";

    private ErasureRules() {}

    /**
     * Why the replica keeps its data, or null if it may sync.
     *
     * @param isNewAddress whether it has never followed a master there
     * @param patienceMillis how long sentinels get to replace a master that keeps no history
     */
    static @Nullable String objection(
            ServerCard own, SyncConsent.Offer offer, boolean isNewAddress, long patienceMillis) {
        ServerCard master = offer.card();
        if (isOperatorsChoice(own, offer, isNewAddress)) {
            return null;
        }
        if (own.isForeignTo(master)) {
            return "Its master belongs to another group. To join that group, send REPLICAOF again here.";
        }
        boolean mayGo = offer.isElected()
                || own.holding().mayHaveGrownInto(master.holding())
                || (tellsItsMandate(master)
                        ? isLaterChoice(own, offer)
                        : isPlausibleChoice(own, offer, patienceMillis));
        if (mayGo) {
            return null;
        }
        return switch (own.holding().relationTo(master.holding())) {
            case AHEAD -> "It holds writes that its master has lost." + REMEDY;
            case DIVERGED ->
                "It holds writes that its master has lost, and the master has taken others since." + REMEDY;
            default ->
                "It holds keys, and its master " + (master.holding().items() == 0 ? "is empty." : "has other data.")
                        + REMEDY;
        };
    }

    private static boolean isOperatorsChoice(ServerCard own, SyncConsent.Offer offer, boolean isNewAddress) {
        ServerCard master = offer.card();
        ServerCard.Following following = master.following();
        boolean isMovedByFile = offer.cause() == RoleCause.CONFIGURATION
                && isNewAddress
                && !own.isKinOf(master)
                && master.holding().items() != 0;
        return offer.cause() == RoleCause.OPERATOR
                || offer.cause() == RoleCause.FAILOVER
                || isMovedByFile
                || (following != null && following.isByOrder());
    }

    /** A replica of Redis has only Redis's history to show. */
    private static boolean tellsItsMandate(ServerCard master) {
        return master.keepsHistory()
                && (master.following() == null || master.history().mandate().basis() != Mandate.Basis.UNKNOWN);
    }

    private static boolean isLaterChoice(ServerCard own, SyncConsent.Offer offer) {
        ServerCard master = offer.card();
        boolean isBySentinel = offer.cause() == RoleCause.SENTINEL;
        if (master.history().mandate().isAfter(own.history().mandate())) {
            return isBySentinel || own.isKinOf(master);
        }
        // It took its writes as a master that no sentinel ever named, as in a failover that was given up.
        return isBySentinel
                && own.history().mandate().basis() == Mandate.Basis.CLAIMED
                && !own.holding().outweighs(master.holding());
    }

    /** Redis cannot say when it was chosen, nor fence itself. If no failover comes, its replicas must not stay behind for ever. */
    private static boolean isPlausibleChoice(ServerCard own, SyncConsent.Offer offer, long patienceMillis) {
        boolean hasData = offer.card().holding().items() != 0;
        return offer.cause() == RoleCause.SENTINEL
                ? hasData || own.isKinOf(offer.card())
                : hasData && offer.refusedMillis() >= patienceMillis;
    }
}
