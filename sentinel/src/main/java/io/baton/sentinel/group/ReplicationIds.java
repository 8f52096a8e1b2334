package io.baton.sentinel.group;

import io.baton.protocol.peer.HistoryReport;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The latest replication ids that a group's data has had, oldest first. */
public final class ReplicationIds {
    private static final int MAX_IDS = 16;

    private final Set<String> ids;

    ReplicationIds(List<String> ids) {
        this.ids = new LinkedHashSet<>(ids);
    }

    public List<String> ids() {
        return List.copyOf(ids);
    }

    public boolean isEmpty() {
        return ids.isEmpty();
    }

    public boolean contains(String id) {
        return ids.contains(id);
    }

    /** Adds the ids of a history, and returns whether either was new. */
    public boolean learn(HistoryReport history) {
        boolean forkIsNews = add(history.previousId());
        return add(history.id()) || forkIsNews;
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
