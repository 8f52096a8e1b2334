package io.baton.server.http;

import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.report.DurableView;
import io.baton.sentinel.report.GroupView;
import org.jspecify.annotations.Nullable;

/** Writes a group as {@code /api/groups} shows it. Programs rely on it, so members may be added but never changed. */
final class GroupJson {
    private GroupJson() {}

    static Json group(GroupView group) {
        GroupView.QuorumView quorum = group.quorum();
        return new Json()
                .put("name", group.name())
                .put("configEpoch", group.configEpoch())
                .put("master", master(group.master()))
                .put(
                        "replicas",
                        group.replicas().stream().map(GroupJson::replica).toList())
                .put(
                        "sentinels",
                        group.sentinels().stream().map(GroupJson::sentinel).toList())
                .put(
                        "quorum",
                        new Json()
                                .put("holds", quorum.holds())
                                .put("configured", quorum.configured())
                                .put("votesNeeded", quorum.votesNeeded())
                                .put("reachable", quorum.reachable()))
                .put("durable", durable(group.durable()))
                .put("failoverStep", group.failoverStep())
                .put("problems", group.problems());
    }

    static @Nullable Json failover(@Nullable FailoverTiming failover) {
        if (failover == null) {
            return null;
        }
        EventKind abort = failover.lastAbort();
        return new Json()
                .put("kind", failover.isHandover() ? "handover" : "failover")
                .put("outcome", failover.outcome())
                .put("abort", abort == null ? null : abort.channel())
                .put("from", failover.from())
                .put("to", failover.to())
                .put("time", failover.startedAtUnixMillis())
                .put("millis", failover.millis())
                .put(
                        "steps",
                        failover.stepMillis().entrySet().stream()
                                .map(step ->
                                        new Json().put("name", step.getKey()).put("millis", step.getValue()))
                                .toList());
    }

    static Json event(Timeline.TimedEvent event) {
        return new Json()
                .put("time", event.timeMillis())
                .put("channel", event.kind().channel())
                .put("payload", event.payload());
    }

    private static Json master(GroupView.MasterView master) {
        return new Json()
                .put("address", master.address())
                .put("state", master.state())
                .put("silentMillis", master.silentMillis())
                .put("offset", master.offset())
                .put("keys", master.keys());
    }

    private static Json replica(GroupView.ReplicaView replica) {
        return new Json()
                .put("address", replica.address())
                .put("state", replica.state())
                .put("linked", replica.isLinked())
                .put("lagBytes", replica.lagBytes())
                .put("priority", replica.priority())
                .put("objection", replica.objection());
    }

    private static @Nullable Json durable(@Nullable DurableView durable) {
        if (durable == null) {
            return null;
        }
        return new Json()
                .put("epoch", durable.epoch())
                .put("majority", durable.majority())
                .put("votes", durable.votes())
                .put("committedOffset", durable.committedOffset())
                .put(
                        "members",
                        durable.members().stream().map(GroupJson::member).toList());
    }

    private static Json member(DurableView.MemberView member) {
        return new Json()
                .put("name", member.name())
                .put("address", member.address())
                .put("syncState", member.state())
                .put("hasVote", member.hasVote())
                .put("promisedEpoch", member.promisedEpoch())
                .put("acknowledgedOffset", member.acknowledgedOffset());
    }

    private static Json sentinel(GroupView.SentinelView sentinel) {
        GroupView.NamedMaster namedMaster = sentinel.namedMaster();
        LeaderVote vote = sentinel.vote();
        return new Json()
                .put("id", sentinel.id())
                .put("address", sentinel.address())
                .put("state", sentinel.state())
                .put("master", namedMaster == null ? null : namedMaster.master())
                .put("configEpoch", namedMaster == null ? null : namedMaster.configEpoch())
                .put("seesMasterDown", sentinel.seesMasterDown())
                .put("votedFor", vote.leader().equals(LeaderVote.NOBODY) ? null : vote.leader())
                .put("votedInEpoch", vote.epoch());
    }
}
