package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Position;
import io.baton.protocol.peer.VotingRule;
import io.baton.replication.DurableAck;
import io.baton.replication.Replication;
import java.util.List;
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

    /** A fence that this master did not ask for is a sentinel's. It waits this long, so that the sentinel can promote first. */
    private static final long YIELD_MILLIS = 1000;

    /** An election that needs every voter is given up after this long, since one of them may be gone. */
    private static final long UNANIMOUS_MILLIS = 2000;

    /** Who must vote. */
    private enum Kind {
        ORDINARY,

        /** All members, with or without a position, since no majority has one. */
        RECOVERY
    }

    /** An open election, in which {@code members} is the list that the epoch will have. */
    private record Candidacy(Kind kind, long epoch, String historyId, Members members, long sinceMillis) {}

    private final DurableContext context;
    private final LocalMember member;
    private final JoinRequests requests;

    private final Donors donors;
    private @Nullable Candidacy candidacy;
    private @Nullable LeaderState leaderState;
    private long highestEpoch;
    private long yieldsUntilMillis;

    Election(DurableContext context) {
        this.context = context;
        this.member = context.member();
        this.requests = new JoinRequests(context.clock());

        this.donors = new Donors(context, requests);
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
        Members members = context.membership().inForce();
        if (isUnfounded()) {
            return "it founds the group once another server with sync-members follows it";
        }
        if (member.lacksFoundingData()) {
            return "it has not got the data that the group was founded on";
        }
        String obstacle = context.membership().obstacleToRecall();
        if (obstacle != null) {
            return "a server without a ledger must hear from every member, and " + obstacle;
        }
        if (member.position() == null && candidacy == null && leaderState == null) {
            return "it restarted without all that it had acknowledged";
        }
        return context.membership().isIn(members)
                ? null
                : "it has not found itself among the members " + members.describe();
    }

    /** The members that have asked to join lately and hold more than this master does, as people know them. */
    List<String> membersAhead() {
        Members members = context.membership().inForce();
        // A master that has lost its folder hears from the members of the group that it was in.
        return members.isSized() && !member.ledger().isEstablished()
                ? requests.all()
                        .filter(received -> received.request().isForeignTo(member.ledger()))
                        .map(received -> received.from().toString())
                        .toList()
                : members.names().stream()
                        .filter(name -> isAhead(requests.of(name)))
                        .map(members::describe)
                        .toList();
    }

    List<Address> waitingServers() {
        return requests.all().map(JoinRequests.Received::from).toList();
    }

    /** Whether any replica's request to join would found the group. */
    boolean awaitsFirstRequest() {
        return isUnfounded() && membersAhead().isEmpty();
    }

    /** The member whose data this master must copy to be elected; null if it need not, or if that would not help. */
    JoinRequests.@Nullable Received donor() {
        boolean mayStand =
                (leaderState == null || highestEpoch > leaderState.grant().epoch())
                        && context.now() >= yieldsUntilMillis
                        && context.membership().isIn(context.membership().inForce());
        return mayStand && !hasSupport() && !context.membership().mustRecall() ? donors.best() : null;
    }

    void onJoinRequest(JoinRequest request, Address from) {
        if (!holdsAnotherGroupsData(request)) {
            requests.add(request, from);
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
        if (elected != null && request.isForeignTo(member.ledger())) {
            return new JoinReply.NotLeading("it has no ledger of this group");
        }
        if (elected != null) {
            return new JoinReply.Granted(
                    elected.grant().at(context.replication().offset()));
        }
        if (candidacy != null
                && request.promisedEpoch() < candidacy.epoch()
                && context.membership().inForce().contains(request.member())
                && supports(candidacy.kind(), request)) {
            return new JoinReply.VoteWanted(candidacy.epoch(), candidacy.historyId());
        }
        String reason = disqualification();
        if (reason == null) {
            return new JoinReply.AskAgain(isAhead(request) ? "it lacks writes that this replica has" : null);
        }
        return member.ledger().epoch() == 0 ? new JoinReply.NotLeading(reason) : new JoinReply.AskAgain(reason);
    }

    void onFenced() {
        leaderState = null;
        candidacy = null;
        yieldsUntilMillis = context.now() + YIELD_MILLIS;
    }

    /** Starts an election or concludes one, if that is due. {@code wanted} is the list that the group should have next. */
    void review(Members wanted, Address ownAddress) {
        dropWhatIsOutdated();
        long ownEpoch = leaderState != null ? leaderState.grant().epoch() : candidacy != null ? candidacy.epoch() : -1;
        Members inForce = context.membership().inForce();
        if (leaderState != null && !wanted.equals(leaderState.grant().members()) && isReadyFor(leaderState, wanted)) {
            stand(Kind.ORDINARY, wanted);
        } else if (isUnfounded()) {
            if ((inForce.size() == 1 || requests.all().findAny().isPresent()) && awaitsFirstRequest()) {
                // Its id is new, so no other master can lead this list, and it needs no votes.
                member.beginAtOrigin();
                becomeLeader(
                        Math.max(highestEpoch, member.ledger().promisedEpoch()) + 1,
                        inForce.with(context.membership().name(), ownAddress));
            }
        } else if (context.now() >= yieldsUntilMillis) {
            boolean isOutdated = highestEpoch > ownEpoch;
            // An ordinary election cannot end once its voters have crashed.
            boolean mayRecover =
                    leaderState == null && (isOutdated || (candidacy != null && candidacy.kind() == Kind.ORDINARY));
            if (isOutdated && hasSupport()) {
                stand(Kind.ORDINARY, inForce);
            } else if (mayRecover && donors.isRecoveryDue() && donors.best() == null) {
                stand(Kind.RECOVERY, inForce);
            }
        }
        if (candidacy != null && hasVotes(candidacy)) {
            Candidacy won = candidacy;
            becomeLeader(won.epoch(), won.members());
            if (won.kind() == Kind.RECOVERY) {
                context.recoveries().onRecovered(won.epoch());
            }
        }
    }

    void becomeLeader(long epoch, Members members) {
        Replication replication = context.replication();
        var grant = new JoinGrant(epoch, replication.historyId(), replication.offset(), replication.offset(), members);
        candidacy = null;
        boolean isFirst = member.ledger().epoch() == 0;
        if (context.membership().accept(grant)) {
            if (isFirst) {
                context.keeper().change(member.ledger().asFounder(true));
            }
            LOG.info("This master leads epoch {} from offset {}.", epoch, grant.startOffset());
            leaderState = new LeaderState(context, grant);
            if (member.ledger().isEstablished()) {
                replication.keeper().onElected();
                requests.clear();
            }
        }
    }

    private void dropWhatIsOutdated() {
        String historyId = context.replication().historyId();
        if ((leaderState != null && !leaderState.grant().historyId().equals(historyId))
                || (candidacy != null && !candidacy.historyId().equals(historyId))) {
            leaderState = null;
            candidacy = null;
            member.dropGrant();
            context.replication().relink("The history has a new id.");
        }
        if (candidacy != null
                && candidacy.kind() != Kind.ORDINARY
                && context.now() - candidacy.sinceMillis() > UNANIMOUS_MILLIS) {
            candidacy = null;
        }
    }

    /** Lists that are two changes apart may have majorities that do not meet, so the last change must be safe first. */
    private boolean isReadyFor(LeaderState current, Members wanted) {
        return current.offsetOfMajority(current.grant().members()) >= 0 && current.offsetOfMajority(wanted) >= 0;
    }

    private void stand(Kind kind, Members members) {
        long epoch = Math.max(highestEpoch, member.ledger().promisedEpoch()) + 1;
        LOG.info("This master asks the members to elect it in epoch {}.", epoch);
        leaderState = null;
        candidacy = new Candidacy(kind, epoch, context.replication().historyId(), members, context.now());
        member.promise(epoch, candidacy.historyId());
        context.replication().relink("An election has begun.");
    }

    /** Whether an election could be won. Starting one ends the current epoch, so it waits for this. */
    private boolean hasSupport() {
        List<DurableAck> durableAcks = context.replication().durableAcks();
        return member.position() != null
                && disqualification() == null
                && context.membership()
                        .inForce()
                        .hasMajorityThat(name -> isOwn(name)
                                || supports(Kind.ORDINARY, requests.of(name))
                                || (leaderState != null && leaderState.offsetOf(name, durableAcks) >= 0));
    }

    private boolean hasVotes(Candidacy open) {
        Predicate<String> hasVoted = name -> {
            JoinRequest vote = requests.of(name);
            return isOwn(name)
                    || (vote != null
                            && vote.promisedEpoch() == open.epoch()
                            && vote.promisedTo().equals(open.historyId())
                            && supports(open.kind(), vote));
        };
        Members voters = context.membership().inForce();
        return open.kind() == Kind.ORDINARY
                ? voters.hasMajorityThat(hasVoted)
                : voters.names().stream().allMatch(hasVoted);
    }

    /** A blank member may have copied a stranger at the master's address, and its position is then that group's. */
    private boolean holdsAnotherGroupsData(JoinRequest request) {
        // The group's id of a master that has come back empty was made up since. A sized founder must hear everybody.
        boolean hasData = member.position() != null
                || context.replication().ownCard().holding().items() > 0;
        boolean isSettled = member.ledger().isEstablished()
                || !context.membership().inForce().isSized();
        return hasData
                && isSettled
                && request.hasDataForeignTo(context.replication().history());
    }

    private boolean isUnfounded() {
        return member.ledger().epoch() == 0 && context.membership().inForce().isSized();
    }

    private boolean isOwn(String name) {
        return name.equals(context.membership().name());
    }

    private boolean isAhead(@Nullable JoinRequest request) {
        Position theirs = request == null ? null : request.position();
        // Whatever a spare holds, only a member can be elected.
        return theirs != null
                && theirs.epoch() > 0
                && (!supports(Kind.ORDINARY, request)
                        || !context.membership().isIn(context.membership().inForce()));
    }

    private boolean supports(Kind kind, @Nullable JoinRequest request) {
        return request != null
                && (kind == Kind.RECOVERY
                        ? !donors.holdsMore(request)
                        : VotingRule.supports(request.position(), member.position()));
    }
}
