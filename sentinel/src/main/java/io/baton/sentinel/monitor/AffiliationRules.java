package io.baton.sentinel.monitor;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.state.ServerIdentity;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Decides whether the server that answers at one of a group's addresses belongs to that group. */
final class AffiliationRules {
    private static final long KEY_COUNT_FACTOR = 4;

    private static final int MAX_DISPLACED = 16;

    private final MonitoredGroup group;
    /** The node ids of servers whose addresses others have taken, oldest first. They may turn up elsewhere. */
    private final Set<String> displaced = new LinkedHashSet<>();

    AffiliationRules(MonitoredGroup group) {
        this.group = group;
    }

    /** Whether it is the master or follows it, so that its replication ids are the group's. */
    boolean isInPlace(MonitoredServer server, ServerReport info) {
        MonitoredServer master = group.master();
        return server == master
                ? !hasTakenMastersAddress(info)
                : server.follows(master) && master.affiliation() != Affiliation.STRANGER;
    }

    void onDisplaced(String nodeId) {
        if (displaced.add(nodeId) && displaced.size() > MAX_DISPLACED) {
            displaced.remove(displaced.iterator().next());
        }
    }

    Affiliation judge(MonitoredServer server, ServerReport info) {
        if (isInPlace(server, info) || isKnown(server, info) || followsPastMaster(server)) {
            return Affiliation.IN_GROUP;
        }
        if (server == group.master()) {
            return Affiliation.STRANGER;
        }
        if (group.replicationIds().isEmpty() || info.data().isLoading()) {
            return Affiliation.UNKNOWN;
        }
        if (looksRestarted(server, info)) {
            return Affiliation.IN_GROUP;
        }
        return info.data().keys() == 0 ? Affiliation.NEWCOMER : Affiliation.STRANGER;
    }

    /** Whether an id of its own, of its group or of its data is one that this group has, at whichever address. */
    private boolean isKnown(MonitoredServer server, ServerReport info) {
        String groupId = groupIdOf(info);
        return isSameId(info.runId(), server.identity().runId())
                || displaced.contains(info.nodeId())
                || group.servers().stream()
                        .anyMatch(other ->
                                isSameId(info.nodeId(), other.identity().nodeId()))
                || othersWithGroupsData(server).anyMatch(other -> isSameId(groupId, groupIdOf(other)))
                || holdsGroupsData(info);
    }

    private boolean holdsGroupsData(ServerReport info) {
        return info.holding().history().timelines().stream()
                .anyMatch(timeline -> group.replicationIds().contains(timeline.id()));
    }

    /**
     * A master that has only lost its folder has new ids too, but it brings neither keys nor replicas. One that was rebuilt
     * from a backup is accepted once a replica of the group follows it.
     */
    private boolean hasTakenMastersAddress(ServerReport info) {
        MonitoredServer master = group.master();
        return !info.nodeId().isEmpty()
                && !master.identity().nodeId().isEmpty()
                && !isKnown(master, info)
                && bringsItsOwn(info)
                && !group.replicas().isEmpty()
                && group.replicas().stream()
                        .noneMatch(replica -> replica.isLinkedTo(master)
                                && replica.affiliation() != Affiliation.STRANGER
                                && requireNonNull(replica.info())
                                        .history()
                                        .id()
                                        .equals(info.history().id()));
    }

    private boolean bringsItsOwn(ServerReport info) {
        return info.data().keysLoadedAtStart() > 0
                || info.replicaAddresses().stream().anyMatch(replica -> group.serverAt(replica) == null);
    }

    private boolean followsPastMaster(MonitoredServer server) {
        return group.replicas().stream()
                .anyMatch(other -> server.follows(other)
                        && other.affiliation() != Affiliation.STRANGER
                        && other.identity().wasMaster());
    }

    /** A Redis server keeps no id across a restart unless it loads an RDB file, and a Baton server none without its folder. */
    private boolean looksRestarted(MonitoredServer server, ServerReport info) {
        ServerIdentity known = server.identity();
        if (!info.isMaster() || !info.history().previousId().isEmpty()) {
            return false;
        }
        ServerReport.DataReport data = info.data();
        boolean hasOtherNodeId = !known.nodeId().isEmpty() && !info.nodeId().isEmpty();
        if (data.isAppendOnly() && data.keys() > 0 && !hasOtherNodeId) {
            return isAbout(data.keys(), known.keys())
                    || isAbout(data.keys(), group.master().identity().keys());
        }
        // A master that came back empty gets keys at once, from clients that still have its address.
        return known.wasMaster() && (hasOtherNodeId ? !bringsItsOwn(info) : data.keysLoadedAtStart() == 0);
    }

    /** An empty server of the group may have copied a stranger, and must not vouch for it. */
    private Stream<ServerReport> othersWithGroupsData(MonitoredServer server) {
        return group.servers().stream()
                .filter(other -> other != server && other.affiliation() == Affiliation.IN_GROUP)
                .map(MonitoredServer::info)
                .filter(Objects::nonNull)
                .filter(info -> group.replicationIds().isEmpty() || holdsGroupsData(info));
    }

    private static String groupIdOf(ServerReport info) {
        return info.holding().history().lineage().groupId();
    }

    private static boolean isAbout(long keys, long expected) {
        return keys <= expected * KEY_COUNT_FACTOR && expected <= keys * KEY_COUNT_FACTOR;
    }

    private static boolean isSameId(String one, String other) {
        return !one.isEmpty() && one.equals(other);
    }
}
