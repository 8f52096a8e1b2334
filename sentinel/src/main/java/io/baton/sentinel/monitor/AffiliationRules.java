package io.baton.sentinel.monitor;

import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.ReplicationIds;
import io.baton.sentinel.state.ServerIdentity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides whether a server that follows none of a group's servers still belongs to that group. */
final class AffiliationRules {
    private static final long KEY_COUNT_FACTOR = 4;

    private AffiliationRules() {}

    /** Compares its report with the group's replication ids, and with what was {@code known} of its address. */
    static Affiliation judge(ReplicationIds ids, ServerReport info, ServerIdentity known, long mastersKeys) {
        if (isSameId(info.nodeId(), known.nodeId())
                || isSameId(info.runId(), known.runId())
                || info.holding().history().timelines().stream().anyMatch(timeline -> ids.contains(timeline.id()))) {
            return Affiliation.IN_GROUP;
        }
        if (ids.isEmpty() || info.data().isLoading()) {
            return Affiliation.UNKNOWN;
        }
        if (looksRestarted(info, known, mastersKeys)) {
            return Affiliation.IN_GROUP;
        }
        return info.data().keys() == 0 ? Affiliation.NEWCOMER : Affiliation.STRANGER;
    }

    /**
     * Whether it is a master with another node id and another group's id, at an address that this group knew. One that
     * has only lost its folder gets such ids too, but it loads no keys and brings no replicas.
     */
    static boolean leadsAnotherGroup(MonitoredGroup group, MonitoredServer server, ServerReport info) {
        String groupId = groupIdOf(info);
        if (groupId.isEmpty()
                || server.identity().nodeId().isEmpty()
                || isSameId(info.nodeId(), server.identity().nodeId())) {
            return false;
        }
        List<String> ownIds = group.servers().stream()
                .filter(other -> other != server && other.affiliation() == Affiliation.IN_GROUP)
                .map(other -> groupIdOf(other.info()))
                .filter(id -> !id.isEmpty())
                .toList();
        return info.isMaster()
                && !ownIds.isEmpty()
                && !ownIds.contains(groupId)
                && (info.data().keysLoadedAtStart() > 0
                        || info.replicaAddresses().stream().anyMatch(replica -> group.serverAt(replica) == null));
    }

    private static String groupIdOf(@Nullable ServerReport info) {
        return info == null ? "" : info.holding().history().lineage().groupId();
    }

    /** A Redis server keeps no id across a restart unless it loads an RDB file, and a Baton server none without its folder. */
    private static boolean looksRestarted(ServerReport info, ServerIdentity known, long mastersKeys) {
        if (!info.isMaster() || !info.history().previousId().isEmpty()) {
            return false;
        }
        ServerReport.DataReport data = info.data();
        boolean hasOtherNodeId = !known.nodeId().isEmpty() && !info.nodeId().isEmpty();
        if (data.isAppendOnly() && data.keys() > 0 && !hasOtherNodeId) {
            return isAbout(data.keys(), known.keys()) || isAbout(data.keys(), mastersKeys);
        }
        // A master that came back empty gets keys at once, from clients that still have its address.
        return known.wasMaster() && data.keysLoadedAtStart() == 0;
    }

    private static boolean isAbout(long keys, long expected) {
        return keys <= expected * KEY_COUNT_FACTOR && expected <= keys * KEY_COUNT_FACTOR;
    }

    private static boolean isSameId(String one, String other) {
        return !one.isEmpty() && one.equals(other);
    }
}
