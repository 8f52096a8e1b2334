package io.baton.sentinel.monitor;

import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.ReplicationIds;
import io.baton.sentinel.state.ServerIdentity;

/** Decides whether a server that follows none of a group's servers still belongs to that group. */
final class AffiliationRules {
    private static final long KEY_COUNT_FACTOR = 4;

    private AffiliationRules() {}

    /** Compares its report with the group's replication ids, and with what was {@code known} of its address. */
    static Affiliation judge(ReplicationIds ids, ServerReport info, ServerIdentity known, long mastersKeys) {
        if (isSameId(info.nodeId(), known.nodeId())
                || isSameId(info.runId(), known.runId())
                || ids.contains(info.history().id())
                || ids.contains(info.history().previousId())) {
            return Affiliation.IN_GROUP;
        }
        if (ids.isEmpty() || info.data().isLoading()) {
            return Affiliation.UNKNOWN;
        }
        boolean hasOtherNodeId = !known.nodeId().isEmpty() && !info.nodeId().isEmpty();
        if (!hasOtherNodeId && looksRestarted(info, known, mastersKeys)) {
            return Affiliation.IN_GROUP;
        }
        return info.data().keys() == 0 ? Affiliation.NEWCOMER : Affiliation.STRANGER;
    }

    /** A Redis server keeps no id across a restart, unless it loads an RDB file. */
    private static boolean looksRestarted(ServerReport info, ServerIdentity known, long mastersKeys) {
        if (!info.isMaster() || !info.history().previousId().isEmpty()) {
            return false;
        }
        ServerReport.DataReport data = info.data();
        if (data.isAppendOnly() && data.keys() > 0) {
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
