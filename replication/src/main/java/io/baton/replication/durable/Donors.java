package io.baton.replication.durable;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.Position;
import io.baton.protocol.peer.VotingRule;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the member that a master must copy before the members can elect it. */
final class Donors {
    private final DurableContext context;
    private final JoinRequests requests;

    Donors(DurableContext context, JoinRequests requests) {
        this.context = context;
        this.requests = requests;
    }

    /** Whether {@code sync-recovery all-members} applies: every member is back, and no majority has kept its position. */
    boolean isRecoveryDue() {
        Members members = context.membership().inForce();
        return context.node().recoversWithAllMembers()
                && context.member().ledger().epoch() > 0
                && context.membership().isIn(members)
                && !context.membership().mustRecall()
                && others().filter(this::knowsNoLaterList).count()
                        == members.names().size() - 1
                && !members.hasMajorityThat(name -> positionOf(name) != null);
    }

    /** Null if no member holds more, or if a copy would not make a majority support this master. */
    JoinRequests.@Nullable Received best() {
        if (isRecoveryDue()) {
            // A spare may have what the members have lost.
            return requests.all()
                    .filter(received -> knowsNoLaterList(received)
                            && mayHoldGroupsData(received.request())
                            && holdsMore(received.request()))
                    .reduce((one, other) ->
                            holdingOf(other.request()).outweighs(holdingOf(one.request())) ? other : one)
                    .orElse(null);
        }
        Position own = context.member().position();
        Members members = context.membership().inForce();
        // A master that may have lost what it acknowledged cannot know that any one member has all of that.
        return own == null
                ? null
                : others().filter(received -> received.request().details() != null
                                && isSupported(members, received.request().position(), own))
                        .max(Comparator.comparing(
                                received -> requireNonNull(received.request().position())))
                        .orElse(null);
    }

    /** By the histories in their files, which is all that members without a position have to go by. */
    boolean holdsMore(JoinRequest request) {
        JoinRequest.Details details = request.details();
        if (details == null) {
            return true;
        }
        Holding theirs = details.card().holding();
        // One that is merely behind another does not compete, or three could each outweigh the next.
        return theirs.outweighs(context.replication().ownCard().holding())
                && others().map(received -> received.request().details())
                        .filter(Objects::nonNull)
                        .noneMatch(other -> theirs.relationTo(other.card().holding()) == Holding.Relation.BEHIND);
    }

    /** A server that never joined may have taken writes of its own. It is asked only if the group has nothing better. */
    private boolean mayHoldGroupsData(JoinRequest request) {
        Ledger ledger = context.member().ledger();
        boolean hasJoined = context.membership().inForce().contains(request.member())
                || requireNonNull(request.details()).epoch() > 0;
        return !request.isForeignTo(ledger)
                && (hasJoined
                        || !ledger.isEstablished()
                        || context.replication().ownCard().holding().items() == 0);
    }

    private boolean isSupported(Members members, @Nullable Position offered, Position own) {
        return offered != null
                && offered.isAfter(own)
                && members.hasMajorityThat(name -> VotingRule.supports(positionOf(name), offered));
    }

    private boolean knowsNoLaterList(JoinRequests.Received received) {
        JoinRequest.Details details = received.request().details();
        return details != null
                && (details.epoch() <= context.member().ledger().epoch()
                        || details.members()
                                .names()
                                .equals(context.membership().inForce().names()));
    }

    private Stream<JoinRequests.Received> others() {
        return requests.from(
                context.membership().inForce(), context.membership().name());
    }

    private @Nullable Position positionOf(String name) {
        if (name.equals(context.membership().name())) {
            return context.member().position();
        }
        JoinRequest request = requests.of(name);
        return request == null ? null : request.position();
    }

    private static Holding holdingOf(JoinRequest request) {
        return requireNonNull(request.details()).card().holding();
    }
}
