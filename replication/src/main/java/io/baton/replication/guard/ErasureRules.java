package io.baton.replication.guard;

import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.Mandate;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.RoleCause;
import io.baton.replication.SyncConsent;
import org.jspecify.annotations.Nullable;

/**
 * Says whether a replica may give up writes that its master lacks. Only an election or an operator can decide that. The
 * first of these that applies is the answer:
 *
 * <ol>
 *   <li>An operator chose that master: yes.
 *   <li>It is of another group: no.
 *   <li>The members of a durable group elected it, or its data may have grown out of this replica's: yes.
 *   <li>It has a mandate: yes if that is the later one, or if sentinels never accepted this replica's.
 *   <li>It is Redis: yes if sentinels chose it, or have had their time to replace it.
 * </ol>
 */
final class ErasureRules {
    private static final String REMEDY =
            " To discard them, send REPLICAOF again here, or REPLICAOF NO ONE to the master.";

    private static final long AWAY_MILLIS = 60_000;

    /**
     * What this replica remembers of that master.
     *
     * @param hasFollowedAddress whether it has ever followed a master there
     * @param hasFollowedNode whether it has followed this very server since its start
     * @param patienceMillis how long sentinels get to replace a master that keeps no history
     */
    record Acquaintance(boolean hasFollowedAddress, boolean hasFollowedNode, long patienceMillis) {}

    private final ServerCard own;
    private final ServerCard master;
    private final SyncConsent.Offer offer;
    private final Acquaintance acquaintance;

    ErasureRules(ServerCard own, SyncConsent.Offer offer, Acquaintance acquaintance) {
        this.own = own;
        this.master = offer.card();
        this.offer = offer;
        this.acquaintance = acquaintance;
    }

    /** Why the replica keeps its data, or null if it may sync. */
    @Nullable
    String objection() {
        if (isOperatorsChoice()) {
            return null;
        }
        if (own.isForeignTo(master)) {
            return "Its master belongs to another group. To join that group, send REPLICAOF again here.";
        }
        if (offer.isElected()
                || own.holding().mayHaveGrownInto(master.holding())
                || (hasMandate() ? isLaterChoice() : isPlausibleChoice())) {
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

    private boolean isOperatorsChoice() {
        ServerCard.Following following = master.following();
        boolean isMovedByFile = offer.cause() == RoleCause.CONFIGURATION
                && !acquaintance.hasFollowedAddress()
                && !own.isKinOf(master)
                && master.holding().items() != 0;
        boolean isMasterMoved = following != null && following.isByOrder() && acquaintance.hasFollowedNode();
        return offer.cause() == RoleCause.OPERATOR
                || offer.cause() == RoleCause.FAILOVER
                || isMovedByFile
                || isMasterMoved;
    }

    /** A replica of Redis has only Redis's history to pass on. */
    private boolean hasMandate() {
        boolean relaysRedis = master.following() != null
                && master.history().mandate().basis() == Mandate.Basis.UNKNOWN
                && acquaintance.hasFollowedNode();
        return master.keepsHistory() && !relaysRedis;
    }

    private boolean isLaterChoice() {
        boolean isBySentinel = offer.cause() == RoleCause.SENTINEL;
        if (master.history().mandate().isAfter(own.history().mandate())) {
            return isBySentinel || own.isKinOf(master);
        }
        // It took its writes as a master that no sentinel named: detached by hand, or in a failover that was given up.
        boolean hasMasterGoneOn = own.history().lineage().ancestors().stream()
                .anyMatch(left -> left.id().equals(master.history().id()));
        return isBySentinel
                && own.history().mandate().basis() == Mandate.Basis.CLAIMED
                && (hasMasterGoneOn || !own.holding().outweighs(master.holding()));
    }

    /** Redis cannot say when it was chosen, nor fence itself. If no failover comes, its replicas must not stay behind for ever. */
    private boolean isPlausibleChoice() {
        boolean hasData = master.holding().items() != 0;
        if (offer.cause() == RoleCause.SENTINEL) {
            return hasData || own.isKinOf(master);
        }
        // Redis takes a new id when it restarts from an append-only file. Fewer keys mean nothing to one who was away.
        boolean wasAway = offer.unlinkedMillis() > AWAY_MILLIS
                && own.holding().relationTo(master.holding()) == Holding.Relation.UNRELATED;
        return hasData && (wasAway || offer.refusedMillis() >= acquaintance.patienceMillis());
    }
}
