package io.baton.protocol.peer;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a Baton server adds to {@code INFO replication} about the safety of its data.
 *
 * @param history null if the server keeps none
 * @param refusal why this replica does not follow its master, in words; empty if nothing keeps it from that
 * @param holdsMore whether it refuses because it holds more than that master, and so should replace it
 * @param rollbacks how often it has discarded writes since its start
 * @param lastRollback the name of the latest rollback file; empty if the writes could not be kept
 */
public record GuardReport(
        @Nullable DataHistory history, String refusal, boolean holdsMore, long rollbacks, String lastRollback) {

    static GuardReport read(InfoFields info) {
        return new GuardReport(
                DataHistory.parse(info.text("baton_history")),
                info.text("baton_sync_refused"),
                info.flag("baton_holds_more"),
                info.number("baton_rollbacks", 0),
                info.text("baton_last_rollback"));
    }

    /** The names and values, in order. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        if (history != null) {
            fields.put("baton_group_id", history.lineage().groupId());
            fields.put("baton_history", history.encode());
        }
        if (!refusal.isEmpty()) {
            fields.put("baton_sync_refused", refusal);
            fields.put("baton_holds_more", InfoFields.spell(holdsMore));
        }
        fields.put("baton_rollbacks", Long.toString(rollbacks));
        if (!lastRollback.isEmpty()) {
            fields.put("baton_last_rollback", lastRollback);
        }
        return fields;
    }
}
