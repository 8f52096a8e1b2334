package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.DurableAck;
import io.baton.replication.SyncPolicy;
import io.baton.replication.WriteVerdict;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Applies durable mode's rules to the links of replication, at either end. */
final class DurableSyncPolicy implements SyncPolicy {
    private final DurableContext context;
    private final LocalMember member;
    private final Supplier<@Nullable DurableMaster> currentMaster;
    private @Nullable JoinAttempt attempt;

    private DurableAck durableAck = new DurableAck(LocalMember.NOBODY, 0, -1);

    DurableSyncPolicy(DurableContext context, Supplier<@Nullable DurableMaster> currentMaster) {
        this.context = context;
        this.member = context.member();
        this.currentMaster = currentMaster;
    }

    /** Why this replica does not sync, or null. */
    @Nullable
    String problem() {
        return attempt == null ? null : attempt.problem();
    }

    @Override
    public Cancellable join(MasterConnection master, @Nullable ServerCard mastersCard, Runnable proceed) {
        member.dropGrant();
        durableAck = new DurableAck(LocalMember.NOBODY, 0, -1);
        attempt = new JoinAttempt(context, master, mastersCard, proceed);
        attempt.ask();
        return attempt;
    }

    @Override
    public boolean mayFollow(String historyId) {
        JoinGrant grant = member.grant();
        return grant == null ? member.ledger().epoch() == 0 : grant.historyId().equals(historyId);
    }

    @Override
    public boolean mayLoad(long offset) {
        JoinGrant grant = member.grant();
        return grant == null || offset >= grant.offset();
    }

    @Override
    public boolean isEstablished() {
        return member.ledger().isEstablished();
    }

    @Override
    public List<Address> memberAddresses() {
        return member.ledger().members().addresses();
    }

    @Override
    public List<Address> waitingServers() {
        DurableMaster master = currentMaster.get();
        return master == null ? List.of() : master.election().waitingServers();
    }

    @Override
    public long committedOffset() {
        DurableMaster master = currentMaster.get();
        return master == null ? -1 : master.commits().committedOffset();
    }

    @Override
    public boolean isElected() {
        DurableMaster master = currentMaster.get();
        return master != null && master.election().leaderState() != null && !member.isAtOrigin();
    }

    @Override
    public boolean followsElectedMaster() {
        JoinGrant grant = member.grant();
        return grant != null && !grant.members().isShort();
    }

    @Override
    public void onDataReplaced() {
        member.checkpoint();
    }

    @Override
    public DurableAck renewDurableAck() {

        member.checkpoint();
        JoinGrant grant = member.grant();
        long epoch = grant == null ? 0 : grant.epoch();
        // While the ledger is being saved, the replica acknowledges nothing new, but takes nothing back.
        long offset = Math.max(member.prepareAcknowledgement(), epoch == durableAck.epoch() ? durableAck.offset() : -1);
        durableAck = new DurableAck(context.membership().name(), epoch, offset);
        return durableAck;
    }

    @Override
    public boolean onDurableAck(DurableAck received) {
        DurableMaster master = currentMaster.get();
        return master == null ? received.epoch() == 0 : master.onDurableAck(received);
    }

    @Override
    public boolean needsReplicas() {
        DurableMaster master = currentMaster.get();
        return master != null && master.verdict() != WriteVerdict.ALLOW;
    }

    @Override
    public void onReplicaLeft() {
        DurableMaster master = currentMaster.get();
        if (master != null) {
            master.count();
        }
    }
}
