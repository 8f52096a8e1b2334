package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import io.baton.replication.DurableAck;
import io.baton.replication.Replication;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How a master comes by an epoch: it fences a majority of the members, itself included, and none of them holds more
 * than it does. Only those vote that have been told to follow it, so a stale master disturbs nobody.
 */
final class Election {
    private static final Logger LOG = LoggerFactory.getLogger(Election.class);

    /** Replicas that wait apply five times a second. */
    private static final long APPLICATION_LIFE_MILLIS = 1000;

    /** A fence from elsewhere is a sentinel's, which should get to promote before this master undoes its work. */
    private static final long YIELD_MILLIS = 1000;

    private record Heard(JoinRequest application, long atMillis) {}

    /** The votes are those of the members in force. The epoch will have these. */
    private record Ballot(long epoch, String historyId, Members members) {}

    private final Context context;
    private final Member member;
    private final Map<String, Heard> applicants = new HashMap<>();
    private @Nullable Ballot ballot;
    private @Nullable LeaderState reign;
    private long highestEpoch;
    private long yieldsUntilMillis;

    Election(Context context) {
        this.context = context;
        this.member = context.member();
    }

    /** Null unless this master is elected, and its ledger on disk says so. */
    @Nullable
    LeaderState reign() {
        return reign != null
                        && context.keeper().saved().epoch() == reign.terms().epoch()
                ? reign
                : null;
    }

    /** Why this master cannot be elected, whoever follows it; null if it can. */
    @Nullable
    String disqualification() {
        String obstacle = context.roster().obstacleToRecall();
        if (obstacle != null) {
            return "a server without a ledger must hear from every member, and " + obstacle;
        }
        if (member.position() == null) {
            return "it restarted without all that it had acknowledged";
        }
        return context.roster().isIn(context.roster().inForce())
                ? null
                : "it has not found itself among the members "
                        + context.roster().inForce();
    }

    /** The members that have applied lately, and hold more than this master does. */
    List<String> membersAhead() {
        return context.roster().inForce().names().stream()
                .filter(name -> {
                    JoinRequest application = latestOf(name);
                    Position theirs = application == null ? null : application.position();
                    return theirs != null && theirs.epoch() > 0 && !supportsMe(application);
                })
                .toList();
    }

    void onApplication(JoinRequest application) {
        if (context.roster().inForce().contains(application.member())) {
            applicants.put(application.member(), new Heard(application, context.now()));
        }
        long promised = application.promisedEpoch();
        if (reign != null
                && promised > reign.terms().epoch()
                && highestEpoch <= reign.terms().epoch()) {
            yieldsUntilMillis = context.now() + YIELD_MILLIS;
        }
        // A promise of the ballot's epoch to another is as bad as one of a later epoch.
        boolean isSpent = ballot != null
                && promised == ballot.epoch()
                && !application.promisedTo().equals(ballot.historyId());
        highestEpoch = Math.max(highestEpoch, isSpent ? promised + 1 : promised);
    }

    /** The answer to a replica's application, as a status line. */
    String answer(JoinRequest application) {
        LeaderState elected = reign();
        if (elected != null) {
            return "TERMS " + elected.terms().at(context.replication().offset());
        }
        if (ballot != null && application.promisedEpoch() < ballot.epoch() && supportsMe(application)) {
            return "FENCE " + ballot.epoch() + " " + ballot.historyId();
        }
        String reason = disqualification();
        if (reason == null) {
            return membersAhead().contains(application.member())
                    ? "WAIT it lacks writes that this replica has"
                    : "WAIT";
        }
        return (member.ledger().epoch() == 0 ? "NONE " : "WAIT ") + reason;
    }

    void onFenced() {
        reign = null;
        ballot = null;
        yieldsUntilMillis = context.now() + YIELD_MILLIS;
    }

    /** Stands, counts and takes office as is due. {@code wanted} is a list to change to, if it is not that in force. */
    void review(Members wanted) {
        String historyId = context.replication().historyId();
        if ((reign != null && !reign.terms().historyId().equals(historyId))
                || (ballot != null && !ballot.historyId().equals(historyId))) {
            reign = null;
            ballot = null;
            member.leaveTerms();
            context.replication().relink("The history has a new id.");
        }
        long ownEpoch = reign != null ? reign.terms().epoch() : ballot != null ? ballot.epoch() : -1;
        if (reign != null && !wanted.equals(reign.terms().members()) && isReadyFor(reign, wanted)) {
            stand(wanted);
        } else if (highestEpoch > ownEpoch && context.now() >= yieldsUntilMillis && hasSupport()) {
            stand(context.roster().inForce());
        }
        if (ballot != null && hasVotes(ballot)) {
            takeOffice(ballot.epoch(), ballot.members());
        }
    }

    void takeOffice(long epoch, Members members) {
        Replication replication = context.replication();
        var terms = new JoinGrant(epoch, replication.historyId(), replication.offset(), replication.offset(), members);
        ballot = null;
        if (context.roster().accept(terms)) {
            LOG.info("This master leads epoch {} from offset {}.", epoch, terms.startOffset());
            reign = new LeaderState(context, terms);
            applicants.clear();
        }
    }

    /** Lists that are two changes apart may have majorities that do not meet, so the last change must be safe first. */
    private boolean isReadyFor(LeaderState current, Members wanted) {
        return current.offsetOfMajority(current.terms().members()) >= 0 && current.offsetOfMajority(wanted) >= 0;
    }

    private void stand(Members members) {
        long epoch = Math.max(highestEpoch, member.ledger().promisedEpoch()) + 1;
        LOG.info("This master asks the members to elect it in epoch {}.", epoch);
        reign = null;
        ballot = new Ballot(epoch, context.replication().historyId(), members);
        member.promise(epoch, ballot.historyId());
        context.replication().relink("An election has begun.");
    }

    /** Standing ends a reign, so it waits until it can be won. */
    private boolean hasSupport() {
        List<DurableAck> receipts = context.replication().receipts();
        return disqualification() == null
                && isMajority(
                        name -> supportsMe(latestOf(name)) || (reign != null && reign.offsetOf(name, receipts) >= 0));
    }

    private boolean hasVotes(Ballot open) {
        return isMajority(name -> {
            JoinRequest vote = latestOf(name);
            return vote != null
                    && vote.promisedEpoch() == open.epoch()
                    && vote.promisedTo().equals(open.historyId())
                    && supportsMe(vote);
        });
    }

    private boolean isMajority(Predicate<String> other) {
        return context.roster()
                .inForce()
                .hasMajorityThat(other.or(context.roster().name()::equals));
    }

    private boolean supportsMe(@Nullable JoinRequest application) {
        Position own = member.position();
        return own != null && application != null && application.supports(own);
    }

    private @Nullable JoinRequest latestOf(String name) {
        Heard heard = applicants.get(name);
        return heard == null || context.now() - heard.atMillis() > APPLICATION_LIFE_MILLIS ? null : heard.application();
    }
}
