package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import io.baton.protocol.peer.VotingRule;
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
 * Elects this master for an epoch: a majority of the members, itself included, must promise it the epoch, and none of
 * those may hold more than it does. Only replicas that were told to follow it vote, so a stale master disturbs nobody.
 */
final class Election {
    private static final Logger LOG = LoggerFactory.getLogger(Election.class);

    /** Replicas that wait repeat their request five times a second. */
    private static final long REQUEST_LIFE_MILLIS = 1000;

    /**
     * A fence that this master did not ask for is a sentinel's. The master waits this long, so that the sentinel can
     * promote first.
     */
    private static final long YIELD_MILLIS = 1000;

    private record ReceivedRequest(JoinRequest request, long atMillis) {}

    /** An open election. The members in force vote, and {@code members} is the list that the epoch will have. */
    private record Candidacy(long epoch, String historyId, Members members) {}

    private final DurableContext context;
    private final LocalMember member;
    private final Map<String, ReceivedRequest> requests = new HashMap<>();
    private @Nullable Candidacy candidacy;
    private @Nullable LeaderState leaderState;
    private long highestEpoch;
    private long yieldsUntilMillis;

    Election(DurableContext context) {
        this.context = context;
        this.member = context.member();
    }

    /** Null unless this master is elected, and its ledger on disk says so. */
    @Nullable
    LeaderState leaderState() {
        return leaderState != null
                        && context.keeper().saved().epoch()
                                == leaderState.grant().epoch()
                ? leaderState
                : null;
    }

    /** Why this master cannot be elected, whoever follows it; null if it can. */
    @Nullable
    String disqualification() {
        String obstacle = context.membership().obstacleToRecall();
        if (obstacle != null) {
            return "a server without a ledger must hear from every member, and " + obstacle;
        }
        if (member.position() == null) {
            return "it restarted without all that it had acknowledged";
        }
        return context.membership().isIn(context.membership().inForce())
                ? null
                : "it has not found itself among the members "
                        + context.membership().inForce();
    }

    /** The members that have asked to join lately, and hold more than this master does. */
    List<String> membersAhead() {
        return context.membership().inForce().names().stream()
                .filter(name -> {
                    JoinRequest request = latestOf(name);
                    Position theirs = request == null ? null : request.position();
                    return theirs != null && theirs.epoch() > 0 && !supportsMe(request);
                })
                .toList();
    }

    void onJoinRequest(JoinRequest request) {
        if (context.membership().inForce().contains(request.member())) {
            requests.put(request.member(), new ReceivedRequest(request, context.now()));
        }
        long promised = request.promisedEpoch();
        if (leaderState != null
                && promised > leaderState.grant().epoch()
                && highestEpoch <= leaderState.grant().epoch()) {
            yieldsUntilMillis = context.now() + YIELD_MILLIS;
        }
        // A promise of the ballot's epoch to another is as bad as one of a later epoch.
        boolean isSpent = candidacy != null
                && promised == candidacy.epoch()
                && !request.promisedTo().equals(candidacy.historyId());
        highestEpoch = Math.max(highestEpoch, isSpent ? promised + 1 : promised);
    }

    /** The reply to a replica's request to join. */
    JoinReply answer(JoinRequest request) {
        LeaderState elected = leaderState();
        if (elected != null) {
            return new JoinReply.Granted(
                    elected.grant().at(context.replication().offset()));
        }
        if (candidacy != null && request.promisedEpoch() < candidacy.epoch() && supportsMe(request)) {
            return new JoinReply.VoteWanted(candidacy.epoch(), candidacy.historyId());
        }
        String reason = disqualification();
        if (reason == null) {
            return new JoinReply.AskAgain(
                    membersAhead().contains(request.member()) ? "it lacks writes that this replica has" : null);
        }
        return member.ledger().epoch() == 0 ? new JoinReply.NotLeading(reason) : new JoinReply.AskAgain(reason);
    }

    void onFenced() {
        leaderState = null;
        candidacy = null;
        yieldsUntilMillis = context.now() + YIELD_MILLIS;
    }

    /** Starts an election or concludes one, if that is due. {@code wanted} is the list that the group should have. */
    void review(Members wanted) {
        String historyId = context.replication().historyId();
        if ((leaderState != null && !leaderState.grant().historyId().equals(historyId))
                || (candidacy != null && !candidacy.historyId().equals(historyId))) {
            leaderState = null;
            candidacy = null;
            member.dropGrant();
            context.replication().relink("The history has a new id.");
        }
        long ownEpoch = leaderState != null ? leaderState.grant().epoch() : candidacy != null ? candidacy.epoch() : -1;
        if (leaderState != null && !wanted.equals(leaderState.grant().members()) && isReadyFor(leaderState, wanted)) {
            stand(wanted);
        } else if (highestEpoch > ownEpoch && context.now() >= yieldsUntilMillis && hasSupport()) {
            stand(context.membership().inForce());
        }
        if (candidacy != null && hasVotes(candidacy)) {
            becomeLeader(candidacy.epoch(), candidacy.members());
        }
    }

    void becomeLeader(long epoch, Members members) {
        Replication replication = context.replication();
        var grant = new JoinGrant(epoch, replication.historyId(), replication.offset(), replication.offset(), members);
        candidacy = null;
        if (context.membership().accept(grant)) {
            LOG.info("This master leads epoch {} from offset {}.", epoch, grant.startOffset());
            leaderState = new LeaderState(context, grant);
            requests.clear();
        }
    }

    /** Lists that are two changes apart may have majorities that do not meet, so the last change must be safe first. */
    private boolean isReadyFor(LeaderState current, Members wanted) {
        return current.offsetOfMajority(current.grant().members()) >= 0 && current.offsetOfMajority(wanted) >= 0;
    }

    private void stand(Members members) {
        long epoch = Math.max(highestEpoch, member.ledger().promisedEpoch()) + 1;
        LOG.info("This master asks the members to elect it in epoch {}.", epoch);
        leaderState = null;
        candidacy = new Candidacy(epoch, context.replication().historyId(), members);
        member.promise(epoch, candidacy.historyId());
        context.replication().relink("An election has begun.");
    }

    /** Whether an election could be won. Starting one ends the current epoch, so it waits for this. */
    private boolean hasSupport() {
        List<DurableAck> durableAcks = context.replication().durableAcks();
        return disqualification() == null
                && isMajority(name -> supportsMe(latestOf(name))
                        || (leaderState != null && leaderState.offsetOf(name, durableAcks) >= 0));
    }

    private boolean hasVotes(Candidacy open) {
        return isMajority(name -> {
            JoinRequest vote = latestOf(name);
            return vote != null
                    && vote.promisedEpoch() == open.epoch()
                    && vote.promisedTo().equals(open.historyId())
                    && supportsMe(vote);
        });
    }

    private boolean isMajority(Predicate<String> other) {
        return context.membership()
                .inForce()
                .hasMajorityThat(other.or(context.membership().name()::equals));
    }

    private boolean supportsMe(@Nullable JoinRequest request) {
        return request != null && VotingRule.supports(request.position(), member.position());
    }

    private @Nullable JoinRequest latestOf(String name) {
        ReceivedRequest received = requests.get(name);
        return received == null || context.now() - received.atMillis() > REQUEST_LIFE_MILLIS
                ? null
                : received.request();
    }
}
