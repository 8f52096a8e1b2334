package io.baton.replication.durable;

import io.baton.protocol.peer.MemberState;
import io.baton.replication.DurableAck;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.WriteVerdict;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master in durable mode, elected or not: whether it takes writes, and which of its replies may leave. */
final class DurableMaster {
    private static final Logger LOG = LoggerFactory.getLogger(DurableMaster.class);

    private final DurableContext context;
    private final Election election;
    private final CommitTracker commits;
    private @Nullable Members wantedMembers;
    private WriteVerdict verdict = WriteVerdict.ALLOW;
    private long noMajoritySinceMillis;

    DurableMaster(DurableContext context) {
        this.context = context;
        context.replication().keeper().keepHistory();
        election = new Election(context);
        commits = new CommitTracker(context, this::count);
    }

    Election election() {
        return election;
    }

    CommitTracker commits() {
        return commits;
    }

    WriteVerdict verdict() {
        return verdict;
    }

    /** Changes the list once a majority of the new one is in sync. Throws {@link RefusedException} if it may not. */
    void changeMembers(Members wanted) {
        Members members = context.membership().inForce();
        if (context.member().ledger().epoch() == 0 || wanted.equals(members)) {
            wantedMembers = null;
        } else if (members.distanceTo(wanted) > 1) {
            throw new RefusedException("add or remove one member at a time; the members are " + members);
        } else if (!wanted.contains(context.membership().name())) {
            throw new RefusedException("a master cannot remove itself; fail over first");
        } else {
            wantedMembers = wanted;
        }
    }

    /** Restarts the timeouts when the last founding member appears, because an election is then only a moment away. */
    void onFounded() {
        noMajoritySinceMillis = context.now();
        commits.restartTimeout();
    }

    JoinReply onJoinRequest(JoinRequest request) {
        election.onJoinRequest(request);
        review();
        return election.answer(request);
    }

    /** Returns false if the replica acknowledges another epoch than this master's, and should join again. */
    boolean onDurableAck(DurableAck durableAck) {
        LeaderState leaderState = election.leaderState();
        if (leaderState == null) {
            return election.disqualification() != null;
        }
        count();
        return durableAck.epoch() == leaderState.grant().epoch();
    }

    void review() {
        if (context.membership().inForce().equals(wantedMembers)) {
            wantedMembers = null;
        }
        election.review(
                Objects.requireNonNullElse(wantedMembers, context.membership().inForce()));
        context.member().checkpoint();
        commits.startClock();
        count();
    }

    /** Commits what a majority has, and decides about further writes. */
    void count() {
        LeaderState leaderState = election.leaderState();
        long offset = leaderState == null
                ? -1
                : leaderState.offsetOfMajority(leaderState.grant().members());
        commits.advanceTo(offset);
        if (offset >= 0 && !commits.isOverdue()) {
            noMajoritySinceMillis = 0;
            decide(WriteVerdict.ALLOW);
            return;
        }
        if (noMajoritySinceMillis == 0) {
            noMajoritySinceMillis = context.now();
        }
        boolean hasWaitedEnough =
                context.now() - noMajoritySinceMillis >= context.node().syncTimeoutMillis();
        decide(hasWaitedEnough || commits.isOverdue() ? WriteVerdict.REFUSE : WriteVerdict.HOLD);
    }

    boolean isBehind() {
        return verdict == WriteVerdict.REFUSE
                && election.leaderState() == null
                && !election.membersAhead().isEmpty();
    }

    /** How long until writes that wait must be refused. */
    long millisUntilRefusal() {
        return verdict == WriteVerdict.HOLD
                ? noMajoritySinceMillis + context.node().syncTimeoutMillis() - context.now()
                : Long.MAX_VALUE;
    }

    void stop() {
        commits.stop();
        context.member().dropGrant();
        context.node().failReplies();
        context.node().holdWrites(false);
    }

    MemberState state() {
        if (verdict != WriteVerdict.REFUSE) {
            return verdict == WriteVerdict.ALLOW ? MemberState.LEADING : MemberState.WAITING;
        }
        Replication replication = context.replication();
        boolean isSyncing = replication.replicas().stream()
                        .anyMatch(replica -> !replica.isOnline() || replica.acknowledgedOffset() == 0)
                || replication.durableAcks().stream().anyMatch(durableAck -> durableAck.offset() < 0);
        return election.leaderState() != null && isSyncing ? MemberState.SYNCING : MemberState.REFUSING;
    }

    /** Why it takes no writes, or what else is amiss; null if nothing is. */
    @Nullable
    String problem() {
        if (verdict == WriteVerdict.ALLOW) {
            return wantedMembers == null
                    ? null
                    : "The members become " + wantedMembers + " once a majority of those is in sync";
        }
        LeaderState leaderState = election.leaderState();
        String reason = election.disqualification();
        if (leaderState != null) {
            List<DurableAck> durableAcks = context.replication().durableAcks();
            reason = "no majority has its writes; it lacks "
                    + String.join(
                            ", ",
                            leaderState.grant().members().names().stream()
                                    .filter(name -> leaderState.offsetOf(name, durableAcks) < commits.writtenOffset())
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

    private void decide(WriteVerdict next) {
        if (next != verdict) {
            if (verdict == WriteVerdict.REFUSE && next == WriteVerdict.ALLOW) {
                LOG.warn("This master has a majority of the members, and takes writes.");
            }
            verdict = next;
            context.node().holdWrites(next == WriteVerdict.HOLD);
        }
    }
}
