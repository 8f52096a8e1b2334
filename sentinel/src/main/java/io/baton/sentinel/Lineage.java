package io.baton.sentinel;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The replication histories that a group's data has had, and by them, who belongs to the group. */
final class Lineage {
    private static final int MAX_IDS = 16;
    private static final long KEY_COUNT_FACTOR = 4;

    private final Set<String> ids;

    Lineage(List<String> ids) {
        this.ids = new LinkedHashSet<>(ids);
    }

    List<String> ids() {
        return List.copyOf(ids);
    }

    boolean contains(String id) {
        return ids.contains(id);
    }

    /** Returns whether any of it was news. */
    boolean learn(ServerInfo.History history) {
        boolean forkIsNews = add(history.previousId());
        return add(history.id()) || forkIsNews;
    }

    /** Judges a server that does not follow a member, by what was {@code known} of its address. */
    Standing judge(ServerInfo info, ServerIdentity known, long mastersKeys) {
        if (isSameId(info.nodeId(), known.nodeId())
                || isSameId(info.runId(), known.runId())
                || contains(info.history().id())
                || contains(info.history().previousId())) {
            return Standing.MEMBER;
        }
        if (ids.isEmpty() || info.data().isLoading()) {
            return Standing.UNKNOWN;
        }
        boolean hasOtherNodeId = !known.nodeId().isEmpty() && !info.nodeId().isEmpty();
        if (!hasOtherNodeId && looksRestarted(info, known, mastersKeys)) {
            return Standing.MEMBER;
        }
        return info.data().keys() == 0 ? Standing.NEWCOMER : Standing.STRANGER;
    }

    /** A Redis server keeps no id across a restart, unless it loads an RDB file. */
    private static boolean looksRestarted(ServerInfo info, ServerIdentity known, long mastersKeys) {
        if (!info.isMaster() || !info.history().previousId().isEmpty()) {
            return false;
        }
        ServerInfo.Data data = info.data();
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

    private boolean add(String id) {
        if (id.isEmpty()) {
            return false;
        }
        // An id that is still in use moves to the young end, so a master that restarts often cannot push it out.
        boolean isNews = !ids.remove(id);
        ids.add(id);
        if (ids.size() > MAX_IDS) {
            ids.remove(ids.iterator().next());
        }
        return isNews;
    }
}
