package io.baton.replication.durable;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.protocol.peer.Position;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.StreamPosition;
import io.baton.replication.guard.Verdict;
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

    private final Context context;
    private final Replication replication;
    private final Member member;
    private final MemberPoll rollCall;
    private final Roster roster;
    private final Links links;
    private @Nullable Leading leading;
    private Cancellable ticker = Cancellable.NOTHING;
    private List<String> problems = List.of();
    private long logProblemsMillis = Long.MAX_VALUE;

    public Durability(ReplicationEnvironment environment, Replication replication, DurableNode node, Ledger saved) {
        this.replication = replication;
        var keeper = new LedgerKeeper(node, saved, this::review);
        member = new Member(replication, node, keeper);
        rollCall = new MemberPoll(environment, this::review);
        roster = new Roster(member, node, rollCall);
        context = new Context(environment.clock(), replication, node, keeper, member, roster);
        links = new Links(context, () -> leading);
    }

    /** Call right after replication has started, with the last mark of the append-only file or the place of the dump. */
    public void start(Members members, @Nullable Position mark, @Nullable StreamPosition dump) {
        if (members.isEmpty()) {
            forget();
        } else {
            member.recover(mark, dump);
            switchOn(members);
        }
    }

    public boolean isOn() {
        return !roster.configured().isEmpty();
    }

    /** The operator has set the list of members. On a master, that changes the group's. */
    public void configure(Members members) {
        if (isOn() && !members.isEmpty()) {
            if (leading != null) {
                leading.changeMembers(members);
            }
            roster.configure(members);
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
        stopLeading();
        member.leaveTerms();
        if (isOn() && replication.isMaster()) {
            leading = new Leading(context);
            leading.count();
            reviewSoon();
        }
    }

    /** Asked before each write of a client. */
    public Verdict judgeWrite() {
        return leading == null ? Verdict.ALLOW : leading.verdict();
    }

    /** Whether this master should look dead, so that any sentinel promotes one of the members that hold more. */
    public boolean isBehind() {
        return leading != null && leading.isBehind();
    }

    /** A write has gone into the stream. */
    public void onWrite() {
        if (leading != null) {
            leading.commits().onWrite();
        }
    }

    /** Call before the replies to a batch of commands leave, and never within a transaction. */
    public void endBatch() {
        if (leading != null) {
            member.checkpoint();
            leading.commits().startClock();
            leading.count();
        }
    }

    /** The offset that must be committed before a reply that shows this master's data as it is now may leave. */
    public long requiredOffset() {
        return leading == null ? Long.MAX_VALUE : leading.commits().writtenOffset();
    }

    /** How much of this master's stream a majority has, or -1. */
    public long committedOffset() {
        return leading == null ? -1 : leading.commits().committedOffset();
    }

    /** Whether a reply that must wait has any hope. If not, it fails at once. */
    public boolean mayWait() {
        return leading != null && !leading.commits().isOverdue();
    }

    public void onTimeoutChanged() {
        if (leading != null) {
            leading.commits().resetTimer();
        }
    }

    /** More of the append-only file is on disk. */
    public void onFsync() {
        if (leading != null) {
            leading.count();
        } else if (isOn()) {
            replication.sendReceipt();
        }
    }

    /** A master that is not elected may lack writes, and must not erase them from a replica. */
    public boolean admitsSync() {
        return leading == null
                || member.ledger().epoch() == 0
                || leading.election().reign() != null;
    }

    /** {@code DURABLE JOIN}, with its four arguments. Returns the status to reply with. */
    public String join(List<String> arguments) {
        if (leading == null) {
            return isOn() ? "NONE it is a replica itself" : "NONE it has no sync-members";
        }
        return leading.onApplication(parsed(() -> JoinRequest.parse(arguments)));
    }

    /** {@code DURABLE FENCE}. Calls back, perhaps at once, when the promise is on disk. */
    public Cancellable fence(String epoch, Runnable whenSaved) {
        requireOn();
        long number = parsed(() -> Ledger.epochOf(epoch));
        if (number > Ledger.MAX_EPOCH / 2) {
            throw new RefusedException("ERR That epoch leaves no room for the elections after it");
        }
        raiseFence(number);
        return context.keeper().whenSaved(whenSaved);
    }

    /** {@code DURABLE OVERRIDE}: this server leads these members, or itself alone, with the data that it has. */
    public void override(List<String> names) {
        requireOn();
        Members members = parsed(() ->
                Members.of(names.isEmpty() && !roster.name().equals(Member.NOBODY) ? List.of(roster.name()) : names));
        if (leading != null && leading.verdict() == Verdict.ALLOW) {
            throw new RefusedException("ERR This master has a majority, so there is nothing to override");
        }
        if (!roster.isIn(members)) {
            throw new RefusedException("ERR This server must be one of the members, by its address in sync-members");
        }
        replication.promote();
        onRoleChanged();
        member.onRecalled(false);
        requireNonNull(leading).election().takeOffice(member.ledger().promisedEpoch() + OVERRIDE_EPOCHS, members);
        roster.configure(members);
        context.node().onMembersChanged(members);
        replication.relink("The majority was overridden.");
        LOG.warn(
                "OVERRIDE: this server leads {} without an election. Acknowledged writes that it lacks are lost.",
                members);
    }

    /** {@code DURABLE STATUS}, as lines of INFO. */
    public String status() {
        var text = new StringBuilder("role:").append(replication.isMaster() ? "master" : "slave");
        new Status(context, leading)
                .fields(findProblems())
                .forEach((name, value) ->
                        text.append("\r\n").append(name).append(':').append(value));
        rollCall.askTheSilent();
        return text.append("\r\nsync_run_id:")
                .append(rollCall.runId())
                .append("\r\n")
                .toString();
    }

    /** The fields for {@code INFO replication}; none if the mode is off. */
    public Map<String, String> info() {
        return isOn() ? new Status(context, leading).fields(findProblems()) : Map.of();
    }

    /** For an orderly stop, before the data is saved: the ledger that the caller must write then, if any. */
    public @Nullable Ledger prepareToStop() {
        return isOn() ? member.prepareToStop() : null;
    }

    private void switchOn(Members members) {
        LOG.info("Durable mode is on, with sync-members {}.", members);
        roster.configure(members);
        replication.submitTo(links);
        onRoleChanged();
        reviewSoon();
    }

    private void switchOff() {
        ticker.cancel();
        stopLeading();
        roster.configure(Members.NONE);
        replication.submitTo(null);
        forget();
    }

    private void forget() {
        if (member.ledger().recalled() || member.ledger().epoch() > 0) {
            LOG.warn("Durable mode is off: a failover can lose writes that this server acknowledges from now on.");
            member.forget();
        }
    }

    private void stopLeading() {
        Leading ended = leading;
        leading = null;
        if (ended != null) {
            ended.stop();
        }
    }

    private void raiseFence(long epoch) {
        if (member.promise(epoch, Member.NOBODY)) {
            String news = "Fenced at epoch " + epoch + ".";
            if (leading != null) {
                LOG.warn("{}", news);
                leading.election().onFenced();
                leading.count();
            }
            replication.relink(news);
        }
    }

    /** Later, since a command may be part of a transaction. */
    private void reviewSoon() {
        ticker.cancel();
        ticker = context.clock().schedule(0, this::tick);
    }

    private void tick() {
        review();
        ticker = context.clock()
                .schedule(leading == null ? TICK_MILLIS : Math.min(TICK_MILLIS, leading.patienceMillis()), this::tick);
        logLastingProblems();
    }

    private void review() {
        if (!isOn()) {
            return;
        }
        if (!member.ledger().recalled() && roster.obstacleToRecall() == null) {
            recall();
        }
        if (leading != null) {
            leading.review();
        } else {
            replication.sendReceipt();
        }
    }

    /** Whoever got a promise from this server before it lost its ledger has made that promise itself. */
    private void recall() {
        raiseFence(rollCall.answers().stream()
                .mapToLong(MemberPoll.Answer::promisedEpoch)
                .max()
                .orElse(0));
        boolean isFounder = rollCall.isNewGroup() && member.ledger().epoch() == 0;
        member.onRecalled(isFounder);
        if (isFounder) {
            if (leading != null) {
                leading.onFounded();
            }
            replication.relink("Every member has answered.");
        }
    }

    private List<String> findProblems() {
        String ofRole = leading != null ? leading.problem() : links.problem();
        String obstacle = leading != null || !isOn() ? null : roster.obstacleToRecall();
        String ofRecall = obstacle == null
                ? null
                : "This server has no ledger, and counts once every member has answered, but " + obstacle;
        return Stream.of(ofRole, ofRecall, roster.disagreement())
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
