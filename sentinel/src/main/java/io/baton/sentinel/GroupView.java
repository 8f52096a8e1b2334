package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group as one sentinel sees it at one moment.
 *
 * @param failoverStep where the failover that this sentinel leads stands, or null if it leads none
 * @param sentinels this one first
 * @param problems what the doctor finds in the way of a failover
 */
public record GroupView(
        String name,
        long configEpoch,
        Master master,
        List<Replica> replicas,
        List<Watcher> sentinels,
        Quorum quorum,
        @Nullable String failoverStep,
        List<String> problems) {

    /** Whether a node is up. It is down in this sentinel's view alone, or objectively so, in the quorum's. */
    public enum State {
        UP,
        UNREACHABLE,
        DOWN,
        OBJECTIVELY_DOWN
    }

    /** A master. Its figures are null until it has answered {@code INFO}. */
    public record Master(
            Address address,
            State state,
            long silentMillis,
            @Nullable Long offset,
            @Nullable Long keys) {}

    /**
     * A replica.
     *
     * @param lagBytes null unless it shares the master's history
     * @param objection why it cannot be promoted, or null if it can
     */
    public record Replica(
            Address address,
            State state,
            boolean isLinked,
            @Nullable Long lagBytes,
            long priority,
            @Nullable String objection) {}

    /** A sentinel. The address is null for this one, and the belief for another until it has said hello. */
    public record Watcher(
            String id,
            @Nullable Address address,
            State state,
            @Nullable Belief belief,
            boolean seesMasterDown,
            Vote vote) {}

    /** The master that a sentinel names, and the epoch in which it became that. */
    public record Belief(Address master, long configEpoch) {}

    /** How many sentinels must see the master down, how many must vote for a leader, and how many answer. */
    public record Quorum(long configured, long votesNeeded, int reachable) {
        public boolean holds() {
            return reachable >= votesNeeded;
        }
    }
}
