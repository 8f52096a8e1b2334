package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.MemberState;
import io.baton.replication.DurableAck;
import io.baton.replication.ReplicationSettings;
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
    private final MembershipPlan plan;
    private final TwinCheck twins;
    private @Nullable Address ownAddress;
    private WriteVerdict verdict = WriteVerdict.ALLOW;
    private long noMajoritySinceMillis;

    DurableMaster(DurableContext context) {
        this.context = context;
        context.replication().keeper().keepHistory();
        if (context.replication().ownCard().holding().items() > 0) {
            // Replicas that copy it before the founding then keep that copy, should it restart empty.
            context.replication().keeper().joinGroup("");
        }
        election = new Election(context);
        plan = new MembershipPlan(context);
        twins = new TwinCheck(context);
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

    MembershipPlan plan() {
        return plan;
    }

    /** Restarts the timeouts when the last founding member appears, because an election is then only a moment away. */
    void onFounded() {
        noMajoritySinceMillis = context.now();
        commits.restartTimeout();
    }

    /** Returns the reply if the request must not be heard. {@code reachedAt} is this master's address as the replica dialed it. */
    @Nullable
    JoinReply onJoinRequest(JoinRequest request, Address from, Address reachedAt) {
        ownAddress = Objects.requireNonNullElse(ownAddress, reachedAt);
        if (context.member().ledger().isEstablished()
                && request.isForeignTo(context.member().ledger())) {
            return new JoinReply.NotLeading("it leads another group");
        }
        JoinReply objection = twins.objection(request.member(), from);
        if (objection == null) {
            election.onJoinRequest(request, from);
        }
        return objection;
    }

    /** Where the members reach this master, or did when the list was made. */
    Address ownAddress() {
        ReplicationSettings settings = context.environment().settings();
        Address listed =
                context.membership().inForce().places().get(context.membership().name());
        if (settings.announcedHost().isEmpty() && ownAddress == null && listed != null) {
            return listed;
        }
        String seen = ownAddress == null ? "localhost" : ownAddress.host();
        return new Address(
                Hosts.isOneWord(settings.announcedHost()) ? settings.announcedHost() : seen, settings.announcedPort());
    }

    /** What a majority must have before a reply that shows the data as it is now may leave. */
    long requiredOffset(boolean needsProof) {
        // Whatever the members get from now on proves, once they acknowledge it, that nobody had replaced this master.
        return needsProof && context.membership().inForce().names().size() != 1
                ? commits.awaitProof(context.replication().sentOffset() + 1)
                : commits.writtenOffset();
    }

    /** Call before replies leave, and never within a transaction. */
    void endBatch() {
        commits.sendMarkerIfDue();
        context.member().checkpoint();
        commits.startClock();
        count();
    }

    /** Returns false if the replica acknowledges another epoch than this master's, and should join again. */
    boolean onDurableAck(DurableAck durableAck) {
        LeaderState leaderState = election.leaderState();
        if (leaderState == null) {
            // A founder may have missed the request of a replica that asked just before the mode was switched on.
            return election.disqualification() != null && !election.awaitsFirstRequest();
        }
        count();
        return durableAck.epoch() == leaderState.grant().epoch();
    }

    void review() {
        Address address = ownAddress();
        election.review(
                plan.next(
                        election.leaderState(), address, election.membersAhead().isEmpty()),
                address);
        endBatch();
    }

    /** Commits what a majority has, and decides about further writes. */
    void count() {
        LeaderState leaderState = election.leaderState();
        long offset = leaderState == null || leaderState.grant().members().isShort()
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
                && (election.leaderState() == null || !context.member().ledger().isEstablished())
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
        context.node().applyVerdict(WriteVerdict.ALLOW);
    }

    MemberState state() {
        if (verdict != WriteVerdict.REFUSE) {
            return verdict == WriteVerdict.ALLOW ? MemberState.LEADING : MemberState.WAITING;
        }
        // Only members can make a majority, whatever tools and other replicas are reading.
        boolean isSyncing = context.replication().memberLinks().stream()
                .anyMatch(link -> context.membership().inForce().contains(link.member())
                        && link.offsetIn(context.member().ledger().epoch()) < 0);
        return election.leaderState() != null && isSyncing ? MemberState.SYNCING : MemberState.REFUSING;
    }

    /** Why it takes no writes, or what else is amiss; null if nothing is. */
    @Nullable
    String problem() {
        if (verdict == WriteVerdict.ALLOW) {
            return plan.problem();
        }
        LeaderState leaderState = election.leaderState();
        String reason = election.disqualification();
        if (!context.member().ledger().isEstablished()
                && !election.membersAhead().isEmpty()) {
            reason = "it has no ledger of the group of " + String.join(", ", election.membersAhead());
        } else if (leaderState != null && leaderState.grant().members().isShort()) {
            reason = Objects.requireNonNullElse(plan.problem(), "it has too few members");
        } else if (leaderState != null) {
            List<DurableAck> durableAcks = context.replication().durableAcks();
            reason = "no majority has its writes; it lacks "
                    + String.join(
                            ", ",
                            leaderState.grant().members().names().stream()
                                    .filter(name -> leaderState.offsetOf(name, durableAcks) < commits.wantedOffset())
                                    .map(leaderState.grant().members()::describe)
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
            context.node().applyVerdict(next);
        }
    }
}
