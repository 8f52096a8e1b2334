package io.baton.replication.durable;

import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.MemberState;
import io.baton.protocol.peer.Position;
import io.baton.replication.DurableAck;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers durable mode's fields of {@code INFO replication}. The master is null on a replica. */
record MemberReporter(DurableContext context, @Nullable DurableMaster master) {
    MemberReport report(List<String> problems) {
        LocalMember member = context.member();
        Position position = member.position();
        Members inForce = context.membership().inForce();
        List<String> members = inForce.names();
        return new MemberReport(
                members,
                context.membership().name(),
                master != null ? master.state() : stateOfReplica(position),
                member.ledger().epoch(),
                member.ledger().promisedEpoch(),
                position,
                master != null ? leadershipOf(master, members) : null,
                new MemberReport.Extras(
                        inForce.size(),
                        members.stream().map(inForce::describe).toList(),
                        context.node().recoversWithAllMembers(),
                        context.recoveries().epoch()),
                problems.isEmpty() ? "" : String.join(". ", problems) + ".");
    }

    private MemberState stateOfReplica(@Nullable Position position) {
        JoinGrant grant = context.member().grant();
        if (grant == null || context.replication().isStale()) {
            return MemberState.JOINING;
        }
        return position != null && position.epoch() == grant.epoch() ? MemberState.FOLLOWING : MemberState.CATCHING_UP;
    }

    private MemberReport.Leadership leadershipOf(DurableMaster leader, List<String> members) {
        LeaderState elected = leader.election().leaderState();
        List<DurableAck> acks = context.replication().durableAcks();
        return new MemberReport.Leadership(
                elected != null,
                leader.commits().committedOffset(),
                members.stream()
                        .map(name -> elected == null ? -1 : elected.offsetOf(name, acks))
                        .toList());
    }
}
