package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.GuardReport;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.Replication;
import io.baton.replication.RoleCause;
import io.baton.replication.StreamTail;
import io.baton.replication.SyncConsent;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands between a replica and a sync that would cost it writes: it refuses the sync, or first has the writes saved. */
final class SyncGuard implements SyncConsent {
    private static final Logger LOG = LoggerFactory.getLogger(SyncGuard.class);

    private final Replication replication;
    private final GuardedNode node;
    private final KnownGroup knownGroup;
    private final String runId;
    private String followedNodeId = "";
    private boolean isLoaded;
    private boolean isSaving;

    /** Names the writes that were saved last, so that a sync which is tried again does not save them again. */
    private String saved = "";

    private long rollbacks;
    private String lastRollback = "";

    SyncGuard(Replication replication, GuardedNode node, KnownGroup knownGroup, String runId) {
        this.replication = replication;
        this.node = node;
        this.knownGroup = knownGroup;
        this.runId = runId;
    }

    void onLoaded() {
        isLoaded = true;
    }

    ServerCard.Identity identity() {
        return new ServerCard.Identity(knownGroup.state().nodeId(), runId, knownGroup.watchers());
    }

    GuardReport report(List<Address> unlinked) {
        Refuse refusal = replication.refusal();
        ServerCard.Following following = ownCard().following();
        return new GuardReport(
                isLoaded ? replication.history() : null,
                refusal == null ? "" : refusal.reason(),
                refusal != null && refusal.holdsMore(),
                rollbacks,
                lastRollback,
                unlinked,
                following != null && following.isByOrder());
    }

    @Override
    public ServerCard ownCard() {
        return replication.card(identity(), node.itemCount(), !isLoaded);
    }

    /** A replica that sentinels have not found yet learns from its master's stream that they watch the group. */
    @Override
    public boolean guardsData() {
        return knownGroup.state().isWatched()
                || !replication.history().lineage().groupId().isEmpty();
    }

    @Override
    public Verdict judge(Offer offer) {
        ServerCard.Identity master = offer.card().identity();
        String nodeId = master == null ? "" : master.nodeId();
        Verdict verdict = judge(offer, !nodeId.isEmpty() && nodeId.equals(followedNodeId));
        followedNodeId = verdict instanceof Proceed ? nodeId : followedNodeId;
        return verdict;
    }

    private Verdict judge(Offer offer, boolean hasFollowedNode) {
        ServerCard own = ownCard();
        ServerCard master = offer.card();
        // A watched group's dump may be loaded anywhere, and does not make that server a watched one.
        boolean hasBorrowedData =
                !knownGroup.state().isWatched() && offer.cause() == RoleCause.CONFIGURATION && !own.isKinOf(master);
        boolean isCovered = own.holding().isCoveredBy(master.holding());
        // What lies past the offset of inexact data came from its master, which surely has it only if it has never
        // stopped.
        boolean losesNothing = isCovered
                && (own.history().isExact()
                        || own.holding().items() == 0
                        || own.history().id().equals(master.history().id()));
        if (!guardsData() || hasBorrowedData || losesNothing) {
            return new Proceed();
        }
        long timeoutMillis = node.writeHoldTimeoutMillis();
        var acquaintance =
                new ErasureRules.Acquaintance(knownGroup.hasFollowed(offer.address()), hasFollowedNode, timeoutMillis);
        String objection =
                isCovered || timeoutMillis == 0 ? null : new ErasureRules(own, offer, acquaintance).objection();
        if (objection != null) {
            return new Refuse(
                    objection, own.isForeignTo(master) || own.holding().outweighs(master.holding()));
        }
        return hasSaved(own.history(), master.history(), offer.address()) ? new Proceed() : new Wait();
    }

    @Override
    public boolean hasSavedWritesBeyond(DataHistory source, Address at) {
        Holding own = ownCard().holding();
        return own.isCoveredBy(new Holding(source, Holding.UNCOUNTED, true)) || hasSaved(own.history(), source, at);
    }

    private boolean hasSaved(DataHistory own, DataHistory source, Address at) {
        long sharedOffset = own.sharedOffset(source);
        String writes = own.id() + " " + sharedOffset + " " + own.lastWriteOffset();
        if (!writes.equals(saved) && !isSaving) {
            LOG.warn("This server holds writes that {} lacks, and rolls them back.", at);
            isSaving = true;
            StreamTail tail = sharedOffset == DataHistory.UNRELATED ? null : replication.tailAfter(sharedOffset);
            node.saveRollback(tail, file -> {
                isSaving = false;
                saved = writes;
                rollbacks++;
                lastRollback = file;
                replication.retryNow();
            });
        }
        return writes.equals(saved);
    }
}
