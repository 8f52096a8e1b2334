package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.replication.DurableAck;
import io.baton.replication.SyncPolicy;
import io.baton.replication.guard.Verdict;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Applies durable mode's rules to the links of replication, at either end. */
final class Links implements SyncPolicy {
    private final Context context;
    private final Member member;
    private final Supplier<@Nullable Leading> leading;
    private @Nullable Joining joining;
    private DurableAck receipt = new DurableAck(Member.NOBODY, 0, -1);

    Links(Context context, Supplier<@Nullable Leading> leading) {
        this.context = context;
        this.member = context.member();
        this.leading = leading;
    }

    /** Why this replica does not sync, or null. */
    @Nullable
    String problem() {
        return joining == null ? null : joining.problem();
    }

    @Override
    public Cancellable join(Dialogue master, Runnable proceed) {
        member.leaveTerms();
        receipt = new DurableAck(Member.NOBODY, 0, -1);
        joining = new Joining(context, master, proceed);
        joining.apply();
        return joining;
    }

    @Override
    public boolean mayFollow(String historyId) {
        JoinGrant terms = member.terms();
        return terms == null ? member.ledger().epoch() == 0 : terms.historyId().equals(historyId);
    }

    @Override
    public void onDataReplaced() {
        member.checkpoint();
    }

    @Override
    public DurableAck receipt() {
        member.checkpoint();
        JoinGrant terms = member.terms();
        long epoch = terms == null ? 0 : terms.epoch();
        // While the ledger is being saved it vouches for nothing new, but takes nothing back.
        long offset = Math.max(member.vouchedOffset(), epoch == receipt.epoch() ? receipt.offset() : -1);
        receipt = new DurableAck(context.roster().name(), epoch, offset);
        return receipt;
    }

    @Override
    public boolean onReceipt(DurableAck received) {
        Leading master = leading.get();
        return master == null ? received.epoch() == 0 : master.onReceipt(received);
    }

    @Override
    public boolean needsReplicas() {
        Leading master = leading.get();
        return master != null && master.verdict() != Verdict.ALLOW;
    }

    @Override
    public void onReplicaLeft() {
        Leading master = leading.get();
        if (master != null) {
            master.count();
        }
    }
}
