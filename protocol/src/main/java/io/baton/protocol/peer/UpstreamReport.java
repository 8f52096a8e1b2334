package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A replica's part of {@code INFO replication}: its link to its master, and its fitness for promotion.
 *
 * @param idleSeconds since the master last sent anything; -1 while the link is down
 * @param linkDownSeconds -1 if the link was never up, and 0 while it is up
 * @param readOffset how much of the stream it has received
 * @param offset how much of the stream it has applied
 * @param fullSync null unless it is receiving a snapshot
 */
public record UpstreamReport(
        Address master,
        boolean isLinkUp,
        long idleSeconds,
        long linkDownSeconds,
        long readOffset,
        long offset,
        @Nullable FullSyncProgress fullSync,
        long priority,
        boolean isReadOnly,
        boolean isAnnounced) {
    public static final int DEFAULT_PRIORITY = 100;

    /** How much of a snapshot has arrived. The total is not positive if the master did not give one. */
    public record FullSyncProgress(long totalBytes, long receivedBytes, long idleSeconds) {}

    static UpstreamReport read(InfoFields info) {
        return new UpstreamReport(
                new Address(info.text("master_host"), Math.max(0, Hosts.port(info.text("master_port")))),
                info.text("master_link_status").equals("up"),
                info.number("master_last_io_seconds_ago", -1),
                info.number("master_link_down_since_seconds", 0),
                info.number("slave_read_repl_offset", 0),
                info.number("slave_repl_offset", 0),
                info.flag("master_sync_in_progress")
                        ? new FullSyncProgress(
                                info.number("master_sync_total_bytes", 0),
                                info.number("master_sync_read_bytes", 0),
                                info.number("master_sync_last_io_seconds_ago", 0))
                        : null,
                info.number("slave_priority", DEFAULT_PRIORITY),
                info.flag("slave_read_only"),
                info.number("replica_announced", 1) != 0);
    }

    /** Negative if the link was never up. */
    public long linkDownMillis() {
        return linkDownSeconds * 1000;
    }

    void writeTo(Map<String, String> fields) {
        fields.put("master_host", master.host());
        fields.put("master_port", Integer.toString(master.port()));
        fields.put("master_link_status", isLinkUp ? "up" : "down");
        fields.put("master_last_io_seconds_ago", Long.toString(idleSeconds));
        fields.put("master_sync_in_progress", InfoFields.spell(fullSync != null));
        fields.put("slave_read_repl_offset", Long.toString(readOffset));
        fields.put("slave_repl_offset", Long.toString(offset));
        if (fullSync != null) {
            long total = fullSync.totalBytes();
            long received = fullSync.receivedBytes();
            fields.put("master_sync_total_bytes", Long.toString(total));
            fields.put("master_sync_read_bytes", Long.toString(received));
            fields.put("master_sync_left_bytes", Long.toString(total - received));
            fields.put(
                    "master_sync_perc", String.format(Locale.ROOT, "%.2f", total > 0 ? 100.0 * received / total : 0));
            fields.put("master_sync_last_io_seconds_ago", Long.toString(fullSync.idleSeconds()));
        }
        if (!isLinkUp) {
            fields.put("master_link_down_since_seconds", Long.toString(linkDownSeconds));
        }
        fields.put("slave_priority", Long.toString(priority));
        fields.put("slave_read_only", InfoFields.spell(isReadOnly));
        fields.put("replica_announced", InfoFields.spell(isAnnounced));
    }
}
