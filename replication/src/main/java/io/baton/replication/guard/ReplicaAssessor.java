package io.baton.replication.guard;

import io.baton.platform.Clock;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.Mandate;
import io.baton.protocol.peer.ServerCard;
import java.util.function.Supplier;

/** Compares a replica's card with what this master started with. */
final class ReplicaAssessor {
    private final Clock clock;
    private final Supplier<ServerCard> ownCard;
    private final String formerHistoryId;
    private final long unrecordedBytes;
    private final long startedMillis;

    /**
     * @param formerHistoryId the replication id that this server had before it started
     * @param unrecordedBytes how far pings may have moved the offset past what its files record
     */
    ReplicaAssessor(Clock clock, Supplier<ServerCard> ownCard, String formerHistoryId, long unrecordedBytes) {
        this.clock = clock;
        this.ownCard = ownCard;
        this.formerHistoryId = formerHistoryId;
        this.unrecordedBytes = unrecordedBytes;
        this.startedMillis = clock.monotonicMillis();
    }

    Finding assess(ServerCard replica) {
        ServerCard own = ownCard.get();
        ServerCard.Following following = replica.following();
        if (replica.history().id().equals(own.history().id()) || replica.isForeignTo(own)) {
            return Finding.HARMLESS;
        }
        if (replica.isLoading()) {
            return Finding.LOADING;
        }
        if (following == null) {
            return assessMaster(replica, own);
        }
        // A link that has been silent since this server started may be the half-open one to its last run.
        if (following.isLinkUp() && (following.idleSeconds() + 1) * 1000 <= clock.monotonicMillis() - startedMillis) {
            return Finding.ELSEWHERE;
        }
        if (following.isByOrder() && !following.isLinkUp()) {
            return Finding.HARMLESS;
        }
        if (replica.keepsHistory()
                ? replica.holding().outweighs(own.holding())
                : seemsAhead(replica.holding(), own.holding())) {
            return Finding.AHEAD;
        }
        if (following.isLinkUp()) {
            return Finding.UNKNOWN;
        }
        boolean isCurrent = replica.holding().items() > 0
                && (replica.keepsHistory()
                        ? replica.holding().relationTo(own.holding()) == Holding.Relation.SAME
                        : replica.holding().items() == own.holding().items());
        return isCurrent ? Finding.CURRENT : Finding.HARMLESS;
    }

    private static Finding assessMaster(ServerCard other, ServerCard own) {
        Mandate mandate = other.history().mandate();
        if (!other.keepsHistory()) {
            return Finding.ELSEWHERE;
        }
        if (mandate.isAfter(own.history().mandate())) {
            return mandate.basis() == Mandate.Basis.CONFIRMED && own.isKinOf(other)
                    ? Finding.SUCCESSOR
                    : Finding.ELSEWHERE;
        }
        return other.holding().outweighs(own.holding()) ? Finding.ELSEWHERE : Finding.HARMLESS;
    }

    /** For a replica that keeps no history. */
    private boolean seemsAhead(Holding replica, Holding own) {
        if (replica.items() == 0) {
            return false;
        }
        long shared = replica.history().sharedOffset(own.history());
        if (shared == DataHistory.UNRELATED) {
            return replica.history().id().equals(formerHistoryId) || replica.outweighs(own);
        }
        boolean mayBePings =
                replica.items() == own.items() && replica.history().writtenAfter(shared) <= unrecordedBytes;
        return !mayBePings && replica.outweighs(own);
    }
}
