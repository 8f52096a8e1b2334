package io.baton.sentinel.report;

import io.baton.protocol.Address;
import io.baton.sentinel.group.LeaderVote;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group as one sentinel sees it at one moment.
 *
 * @param durable null outside durable mode
 * @param failoverStep where the failover that this sentinel leads stands, or null if it leads none
 * @param sentinels this one first
 * @param problems what the doctor finds in the way of a failover without a checkup
 */
public record GroupView(
        String name,
        long configEpoch,
        MasterView master,
        List<ReplicaView> replicas,
        List<SentinelView> sentinels,
        QuorumView quorum,
        @Nullable DurableView durable,
        @Nullable String failoverStep,
        List<String> problems) {

    /** Whether a node is up. It is down in this sentinel's view alone, or objectively so, in the quorum's. */
    public enum NodeState {
        UP,
        UNREACHABLE,
        DOWN,
        OBJECTIVELY_DOWN
    }

    /** A master. Its figures are null until it has answered {@code INFO}. */
    public record MasterView(
            Address address,
            NodeState state,
            long silentMillis,
            @Nullable Long offset,
            @Nullable Long keys) {}

    /**
     * A replica.
     *
     * @param lagBytes null unless it shares the master's history
     * @param objection why it cannot be promoted, or null if it can
     */
    public record ReplicaView(
            Address address,
            NodeState state,
            boolean isLinked,
            @Nullable Long lagBytes,
            long priority,
            @Nullable String objection) {}

    /** A sentinel. The address is null for this one, and the named master is null until another has said hello. */
    public record SentinelView(
            String id,
            @Nullable Address address,
            NodeState state,
            @Nullable NamedMaster namedMaster,
            boolean seesMasterDown,
            LeaderVote vote) {}

    /** The master that a sentinel names, and the epoch in which it became that. */
    public record NamedMaster(Address master, long configEpoch) {}

    /** How many sentinels must see the master down, how many must vote for a leader, and how many answer. */
    public record QuorumView(long configured, long votesNeeded, int reachable) {
        public boolean holds() {
            return reachable >= votesNeeded;
        }
    }
}
