package io.baton.replication.durable;

import io.baton.replication.DurableAck;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.guard.Verdict;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master in durable mode, elected or not: whether it takes writes, and which of its replies may leave. */
final class Leading {
    private static final Logger LOG = LoggerFactory.getLogger(Leading.class);

    private final Context context;
    private final Election election;
    private final Commits commits;
    private @Nullable Members wantedMembers;
    private Verdict verdict = Verdict.ALLOW;
    private long troubledSinceMillis;

    Leading(Context context) {
        this.context = context;
        context.replication().keepHistory();
        election = new Election(context);
        commits = new Commits(context, this::count);
    }

    Election election() {
        return election;
    }

    Commits commits() {
        return commits;
    }

    Verdict verdict() {
        return verdict;
    }

    /** Changes the list once a majority of the new one is in sync. Throws {@link RefusedException} if it may not. */
    void changeMembers(Members wanted) {
        Members members = context.roster().inForce();
        if (context.member().ledger().epoch() == 0 || wanted.equals(members)) {
            wantedMembers = null;
        } else if (members.distanceTo(wanted) > 1) {
            throw new RefusedException("add or remove one member at a time; the members are " + members);
        } else if (!wanted.contains(context.roster().name())) {
            throw new RefusedException("a master cannot remove itself; fail over first");
        } else {
            wantedMembers = wanted;
        }
    }

    /** The last member has appeared, so an election is a moment away, however long it was missed. */
    void onFounded() {
        troubledSinceMillis = context.now();
        commits.forgive();
    }

    String onApplication(JoinRequest application) {
        election.onApplication(application);
        review();
        return election.answer(application);
    }

    /** Returns false if the replica is here on other terms than this master's, and could now get those. */
    boolean onReceipt(DurableAck receipt) {
        LeaderState reign = election.reign();
        if (reign == null) {
            return election.disqualification() != null;
        }
        count();
        return receipt.epoch() == reign.terms().epoch();
    }

    void review() {
        if (context.roster().inForce().equals(wantedMembers)) {
            wantedMembers = null;
        }
        election.review(
                Objects.requireNonNullElse(wantedMembers, context.roster().inForce()));
        context.member().checkpoint();
        commits.startClock();
        count();
    }

    /** Commits what a majority has, and decides about further writes. */
    void count() {
        LeaderState reign = election.reign();
        long offset = reign == null ? -1 : reign.offsetOfMajority(reign.terms().members());
        commits.advanceTo(offset);
        if (offset >= 0 && !commits.isOverdue()) {
            troubledSinceMillis = 0;
            decide(Verdict.ALLOW);
            return;
        }
        if (troubledSinceMillis == 0) {
            troubledSinceMillis = context.now();
        }
        boolean hasWaitedEnough =
                context.now() - troubledSinceMillis >= context.node().syncTimeoutMillis();
        decide(hasWaitedEnough || commits.isOverdue() ? Verdict.REFUSE : Verdict.HOLD);
    }

    boolean isBehind() {
        return verdict == Verdict.REFUSE
                && election.reign() == null
                && !election.membersAhead().isEmpty();
    }

    /** How long until writes that wait must be refused. */
    long patienceMillis() {
        return verdict == Verdict.HOLD
                ? troubledSinceMillis + context.node().syncTimeoutMillis() - context.now()
                : Long.MAX_VALUE;
    }

    void stop() {
        commits.stop();
        context.member().leaveTerms();
        context.node().failReplies();
        context.node().holdWrites(false);
    }

    /** As INFO spells it. */
    String state() {
        if (verdict != Verdict.REFUSE) {
            return verdict == Verdict.ALLOW ? "leading" : "waiting";
        }
        Replication replication = context.replication();
        boolean isSyncing = replication.replicas().stream()
                        .anyMatch(replica -> !replica.isOnline() || replica.acknowledgedOffset() == 0)
                || replication.receipts().stream().anyMatch(receipt -> receipt.offset() < 0);
        return election.reign() != null && isSyncing ? "syncing" : "refusing";
    }

    /** Why it takes no writes, or what else is amiss; null if nothing is. */
    @Nullable
    String problem() {
        if (verdict == Verdict.ALLOW) {
            return wantedMembers == null
                    ? null
                    : "The members become " + wantedMembers + " once a majority of those is in sync";
        }
        LeaderState reign = election.reign();
        String reason = election.disqualification();
        if (reign != null) {
            List<DurableAck> receipts = context.replication().receipts();
            reason = "no majority has its writes; it lacks "
                    + String.join(
                            ", ",
                            reign.terms().members().names().stream()
                                    .filter(name -> reign.offsetOf(name, receipts) < commits.writtenOffset())
                                    .toList());
        } else if (reason == null) {
            List<String> ahead = election.membersAhead();
            reason = ahead.isEmpty()
                    ? "it is not elected, which takes a majority of members that follow it and have kept their data"
                    : "it is not elected, as it lacks writes that " + String.join(", ", ahead)
                            + " may have acknowledged";
        }
        return "This master takes no writes: " + reason;
    }

    private void decide(Verdict next) {
        if (next != verdict) {
            if (verdict == Verdict.REFUSE && next == Verdict.ALLOW) {
                LOG.warn("This master has a majority of the members, and takes writes.");
            }
            verdict = next;
            context.node().holdWrites(next == Verdict.HOLD);
        }
    }
}
