package io.baton.replication.durable;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.DurableStatus;
import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.Position;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.RoleCause;
import io.baton.replication.WriteVerdict;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One server's part in durable mode, which is off while it is configured with no members. Refusals are thrown as {@link RefusedException}. */
public final class Durability {
    private static final Logger LOG = LoggerFactory.getLogger(Durability.class);
    private static final long TICK_MILLIS = 100;

    /** An election takes a moment, and is no problem to be logged unless it lasts. */
    private static final long QUIET_MILLIS = 1000;

    /** An override must outrank whatever the members that were given up may have elected. */
    private static final long OVERRIDE_EPOCHS = 1000;

    private final DurableContext context;
    private final Replication replication;
    private final LocalMember member;
    private final MemberPoll memberPoll;
    private final MembershipView membership;
    private final DurableSyncPolicy syncPolicy;
    private final CatchUp catchUp;
    private final LeaderSearch leaderSearch;
    private @Nullable DurableMaster master;
    private Cancellable ticker = Cancellable.NOTHING;
    private List<String> problems = List.of();
    private long logProblemsMillis = Long.MAX_VALUE;

    public Durability(ReplicationEnvironment environment, Replication replication, DurableNode node, Ledger saved) {
        this.replication = replication;
        var keeper = new LedgerKeeper(environment.clock(), node, saved, this::review);
        member = new LocalMember(replication, node, keeper);
        memberPoll = new MemberPoll(environment, this::review);
        membership = new MembershipView(member, node, memberPoll, keeper, environment);
        context = new DurableContext(
                environment, replication, node, keeper, member, membership, new Recoveries(environment.clock()));
        catchUp = new CatchUp(context, this::leadAfresh);
        leaderSearch = new LeaderSearch(context);
        syncPolicy = new DurableSyncPolicy(context, () -> master);
    }

    /** Call right after replication has started, with the last mark of the append-only file or the place of the dump. */
    public void start(Members members, @Nullable Position mark, @Nullable DataHistory dump) {
        Members inLedger = member.ledger().members().asOption();
        boolean ledgerDecides = member.ledger().epoch() > 0 && (members.isEmpty() || inLedger.isSized());
        if (ledgerDecides && !inLedger.equals(members)) {
            LOG.warn(
                    "This server's ledger says sync-members {}, which outranks its configuration. To leave durable mode, send CONFIG SET sync-members \"\".",
                    String.join(" ", inLedger.words()));
            context.node().onMembersChanged(inLedger);
        }
        if (ledgerDecides || !members.isEmpty()) {
            member.recover(mark, dump);
            switchOn(ledgerDecides ? inLedger : members);
            leaderSearch.start();
        } else {
            forget();
        }
    }

    public boolean isOn() {
        return !membership.configured().isEmpty();
    }

    /** The operator has set the list of members. On a master, that changes the group's. */
    public void configure(Members members) {
        if (isOn() && !members.isEmpty()) {
            if (master != null) {
                master.plan().aimAt(members);
            }
            membership.configure(members);
            reviewSoon();
        } else if (isOn() || !members.isEmpty()) {
            if (members.isEmpty()) {
                switchOff();
            } else {
                switchOn(members);
            }
            replication.relink("Durable mode was switched " + (isOn() ? "on." : "off."));
        }
    }

    /** The server has become a master, a replica, or the replica of another master. */
    public void onRoleChanged() {
        leaderSearch.stop();
        catchUp.cancel();
        leadAfresh();
    }

    /** This server's folder has turned out to be a copy of another running server's. */
    public void onFolderCopied() {
        if (isOn()) {
            membership.disownLedger();
            onRoleChanged();
            replication.relink("The ledger was another member's.");
        }
    }

    /** The operator has taken note of what happened. */
    public void resetStatistics() {
        context.recoveries().forget();
    }

    /** {@code DURABLE REMOVE}. */
    public void remove(String idOrAddress) {
        requireOn();
        if (master == null || member.ledger().epoch() == 0) {
            throw new RefusedException("ERR Only the master can remove a member");
        }
        master.plan().remove(idOrAddress);
        reviewSoon();
    }

    /** Asked before each write of a client. */
    public WriteVerdict judgeWrite() {
        return master == null ? WriteVerdict.ALLOW : master.verdict();
    }

    /** Whether this master should look dead, so that any sentinel promotes one of the members that hold more. */
    public boolean isBehind() {
        return master != null && master.isBehind() && !catchUp.isWanted() && !catchUp.isUnderWay();
    }

    /** A write has gone into the stream. */
    public void onWrite() {
        if (master != null) {
            master.commits().onWrite();
        }
    }

    /** Call before the replies to a batch of commands leave, and never within a transaction. */
    public void endBatch() {
        if (master != null) {
            master.endBatch();
        }
    }

    /** The offset that must be committed before a reply that shows this master's data as it is now may leave. With {@code needsProof}, it must also have been the master when the command ran. */
    public long requiredOffset(boolean needsProof) {
        return master == null ? Long.MAX_VALUE : master.requiredOffset(needsProof);
    }

    /** How much of this master's stream a majority has, or -1. */
    public long committedOffset() {
        return master == null ? -1 : master.commits().committedOffset();
    }

    /** Whether a reply may wait for a majority. If not, it fails at once. */
    public boolean mayWait() {
        return master != null && !master.commits().isOverdue();
    }

    public void onTimeoutChanged() {
        if (master != null) {
            master.commits().resetTimer();
        }
    }

    /** More of the append-only file is on disk. */
    public void onFsync() {
        if (master != null) {
            master.count();
        } else if (isOn()) {
            replication.sendDurableAck();
        }
    }

    /** A master that is not elected may lack writes, and must not erase them from a replica. */
    public boolean admitsSync() {
        return master == null
                || member.ledger().epoch() == 0
                || master.election().leaderState() != null;
    }

    /** {@code DURABLE JOIN}, from the replica that takes connections at {@code from}. Returns the status to reply with. */
    public String join(List<String> arguments, Address from, Address reachedAt) {
        if (master == null) {
            return new JoinReply.NotLeading(isOn() ? "it is a replica itself" : "it has no sync-members").encode();
        }
        JoinRequest request = parsed(() -> JoinRequest.parse(arguments));
        JoinReply objection = master.onJoinRequest(request, from, reachedAt);
        review();
        return (objection != null
                        ? objection
                        : requireNonNull(master).election().answer(request))
                .encode();
    }

    /** {@code DURABLE FENCE}. Calls back, perhaps at once, when the promise is on disk. */
    public Cancellable fence(String epoch, Runnable whenSaved) {
        requireOn();
        long number = parsed(() -> Epochs.parse(epoch));
        if (number > Epochs.MAX / 2) {
            throw new RefusedException("ERR That epoch leaves no room for the elections after it");
        }
        raiseFence(number);
        return context.keeper().whenSaved(whenSaved);
    }

    /** {@code DURABLE OVERRIDE}: this server leads these members, or itself alone, with the data that it has. */
    public void override(List<String> names) {
        requireOn();
        Members members = membersOfOverride(names);
        if (master != null && master.verdict() == WriteVerdict.ALLOW) {
            throw new RefusedException("ERR This master has a majority, so there is nothing to override");
        }
        if (!members.isSized() && !membership.isIn(members)) {
            throw new RefusedException("ERR This server must be one of the members, by its address in sync-members");
        }
        replication.promote(RoleCause.OPERATOR);
        onRoleChanged();
        member.onRecalled();
        DurableMaster leader = requireNonNull(master);
        leader.election()
                .becomeLeader(
                        member.ledger().promisedEpoch() + OVERRIDE_EPOCHS,
                        members.isSized() ? members.with(membership.name(), leader.ownAddress()) : members);
        membership.configure(members);
        context.node().onMembersChanged(members);
        replication.relink("The majority was overridden.");
        LOG.warn(
                "OVERRIDE: this server leads a group with sync-members {} without an election. Acknowledged writes that it lacks are lost.",
                members);
    }

    /** Answers {@code DURABLE STATUS}, in lines of INFO. It also asks again the members that have not answered. */
    public String answerStatus() {
        var status = new DurableStatus(replication.isMaster(), report(), memberPoll.runId());
        memberPoll.askTheSilent();
        return status.encode();
    }

    /** The fields for {@code INFO replication}; none if the mode is off. */
    public Map<String, String> info() {
        return isOn() ? report().fields() : Map.of();
    }

    /** For an orderly stop, before the data is saved: the ledger that the caller must write then, if any. */
    public @Nullable Ledger prepareToStop() {
        return isOn() ? member.prepareToStop() : null;
    }

    private Members membersOfOverride(List<String> words) {
        boolean isSized = membership.inForce().isSized();
        List<String> alone = isSized
                ? List.of("1")
                : membership.name().equals(LocalMember.NOBODY) ? List.of() : List.of(membership.name());
        Members members = parsed(() -> Members.of(words.isEmpty() ? alone : words));
        if (members.isSized() != isSized) {
            throw new RefusedException(
                    isSized
                            ? "ERR This group has a size, so give a size"
                            : "ERR This group lists addresses, so give addresses");
        }
        return members;
    }

    /** Forgets what this server has counted as a master, and begins again if it still is one. */
    private void leadAfresh() {
        stopLeading();
        member.dropGrant();
        if (isOn() && replication.isMaster()) {
            master = new DurableMaster(context);
            master.count();
            reviewSoon();
        }
    }

    private MemberReport report() {
        return new MemberReporter(context, master).report(findProblems());
    }

    private void switchOn(Members members) {
        LOG.info("Durable mode is on, with sync-members {}.", members);
        membership.configure(members);
        replication.setSyncPolicy(syncPolicy);
        onRoleChanged();
        reviewSoon();
    }

    private void switchOff() {
        ticker.cancel();
        leaderSearch.stop();
        catchUp.cancel();
        stopLeading();
        membership.configure(Members.NONE);
        replication.setSyncPolicy(null);
        forget();
    }

    private void forget() {
        if (member.ledger().knowsItsPromises() || member.ledger().epoch() > 0) {
            LOG.warn("Durable mode is off: a failover can lose writes that this server acknowledges from now on.");
            member.forget();
        }
    }

    private void stopLeading() {
        DurableMaster ended = master;
        master = null;
        if (ended != null) {
            ended.stop();
        }
    }

    private void raiseFence(long epoch) {
        if (member.promise(epoch, LocalMember.NOBODY)) {
            String news = "Fenced at epoch " + epoch + ".";
            if (master != null) {
                LOG.warn("{}", news);
                master.election().onFenced();
                master.count();
            }
            replication.relink(news);
        }
    }

    /** Reviews in a later turn, because the command that asks for it may be part of a transaction. */
    private void reviewSoon() {
        ticker.cancel();
        ticker = context.clock().schedule(0, this::tick);
    }

    private void tick() {
        review();
        ticker = context.clock()
                .schedule(
                        master == null ? TICK_MILLIS : Math.min(TICK_MILLIS, master.millisUntilRefusal()), this::tick);
        logLastingProblems();
    }

    private void review() {
        if (!isOn()) {
            return;
        }
        membership.checkOwnAddress();
        if (membership.mustRecall() && membership.obstacleToRecall() == null) {
            recall();
        }
        if (master == null) {

            replication.sendDurableAck();
            return;
        }

        catchUp.review(master.election());
        if (catchUp.isUnderWay()) {
            requireNonNull(master).count();
        } else {
            requireNonNull(master).review();
        }
    }

    /**
     * Recovers the promises of a lost ledger from the members' answers: whoever got a promise has made the same one
     * itself.
     */
    private void recall() {
        raiseFence(memberPoll.answers().stream()
                .mapToLong(MemberPoll.MemberAnswer::promisedEpoch)
                .max()
                .orElse(0));
        member.onRecalled();
        if (memberPoll.isNewGroup() && member.ledger().epoch() == 0) {
            member.beginAtOrigin();
            if (master != null) {
                master.onFounded();
            }
            replication.relink("Every member has answered.");
        }
    }

    private List<String> findProblems() {
        String ofRole = master != null ? master.problem() : syncPolicy.problem();
        String obstacle = master != null || !isOn() ? null : membership.obstacleToRecall();
        String ofRecall = obstacle == null
                ? null
                : "This server has no ledger, and counts once every member has answered, but " + obstacle;
        return Stream.of(
                        ofRole,
                        ofRecall,
                        membership.disagreement(),
                        context.recoveries().problem())
                .filter(Objects::nonNull)
                .toList();
    }

    private void logLastingProblems() {
        List<String> found = findProblems();
        if (!found.equals(problems)) {
            problems = found;
            logProblemsMillis = context.now() + QUIET_MILLIS;
        } else if (context.now() >= logProblemsMillis) {
            logProblemsMillis = Long.MAX_VALUE;
            found.forEach(problem -> LOG.warn("{}.", problem));
        }
    }

    private void requireOn() {
        if (!isOn()) {
            throw new RefusedException("ERR Durable mode is off: this server has no sync-members");
        }
    }

    private static <T> T parsed(Supplier<T> parse) {
        try {
            return parse.get();
        } catch (IllegalArgumentException malformed) {
            throw new RefusedException("ERR " + malformed.getMessage());
        }
    }
}
