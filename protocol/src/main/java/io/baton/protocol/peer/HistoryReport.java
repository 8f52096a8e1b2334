package io.baton.protocol.peer;

import java.util.Map;

/**
 * Which replication history a server's data belongs to, and how far it has come. An id is empty where there is none.
 *
 * @param previousId the history from which this one forked
 * @param forkOffset how many bytes the two histories share; -1 if there was no fork
 */
public record HistoryReport(String id, long offset, String previousId, long forkOffset) {
    /** How a missing id is spelled on the wire. */
    public static final String NO_ID = "0".repeat(40);

    static HistoryReport read(InfoFields info) {
        return new HistoryReport(
                info.id("master_replid"),
                info.number("master_repl_offset", 0),
                info.id("master_replid2"),
                Math.max(0, info.number("second_repl_offset", 0)) - 1);
    }

    /** Whether this is the history with that id, or forked from it. */
    public boolean descendsFrom(String ancestorId) {
        return id.equals(ancestorId) || previousId.equals(ancestorId);
    }

    void writeTo(Map<String, String> fields) {
        fields.put("master_replid", id.isEmpty() ? NO_ID : id);
        fields.put("master_replid2", previousId.isEmpty() ? NO_ID : previousId);
        fields.put("master_repl_offset", Long.toString(offset));
        fields.put("second_repl_offset", Long.toString(forkOffset < 0 ? -1 : forkOffset + 1));
    }
}
