package io.baton.sentinel.state;

import io.baton.protocol.Address;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupSettings;
import java.util.List;
import java.util.Map;

/**
 * What a sentinel starts from, and what it saves.
 *
 * @param myId empty at the first start
 * @param lastKnownIps by host name; they stand in while a name does not resolve
 */
public record SentinelState(
        String myId,
        long currentEpoch,
        Map<GlobalOption, String> options,
        List<GroupState> groups,
        Map<String, String> lastKnownIps) {

    /**
     * One master with its replicas and sentinels.
     *
     * @param leaderEpoch the last epoch in which this sentinel voted
     * @param replicationIds the histories that the group's data has had, oldest first
     * @param isDurable whether its servers were last seen in durable mode
     */
    public record GroupState(
            String name,
            GroupSettings settings,
            long configEpoch,
            long leaderEpoch,
            KnownServer master,
            List<KnownServer> replicas,
            List<KnownSentinel> sentinels,
            List<String> replicationIds,
            boolean isDurable) {

        /** A group of which nothing has been learned yet. */
        public static GroupState of(String name, Address master, GroupSettings settings) {
            var unseen = new KnownServer(master, ServerIdentity.UNKNOWN);
            return new GroupState(name, settings, 0, 0, unseen, List.of(), List.of(), List.of(), false);
        }
    }

    /** A data server, and who was last seen at its address. */
    public record KnownServer(Address address, ServerIdentity identity) {}

    /** Another sentinel. */
    public record KnownSentinel(Address address, String id) {}
}
