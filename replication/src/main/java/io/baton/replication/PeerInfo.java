package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one server reads in another's INFO. */
public record PeerInfo(Map<String, String> fields) {
    public static final List<String> COMMAND = List.of("INFO");

    /** Returns null if the reply is not that of a data server. */
    public static @Nullable PeerInfo from(Reply reply) {
        if (!(reply instanceof Reply.Bulk info)) {
            return null;
        }
        Map<String, String> fields = new HashMap<>();
        info.text().lines().forEach(line -> {
            int colon = line.indexOf(':');
            if (colon > 0) {
                fields.put(line.substring(0, colon), line.substring(colon + 1));
            }
        });
        return fields.containsKey("role") ? new PeerInfo(fields) : null;
    }

    public boolean isMaster() {
        return says("role", "master");
    }

    public boolean followsAMaster() {
        return says("master_link_status", "up");
    }

    public boolean isLoading() {
        return says("loading", "1");
    }

    public boolean hasKeys() {
        return fields.keySet().stream().anyMatch(name -> name.matches("db\\d+"));
    }

    public boolean hasHistory(String id) {
        return says("master_replid", id);
    }

    public boolean descendsFrom(String id) {
        return hasHistory(id) || says("master_replid2", id);
    }

    /** Empty if there is no such field. */
    public String text(String name) {
        return fields.getOrDefault(name, "");
    }

    public long offset() {
        return Decimal.parse(Bytes.of(fields.getOrDefault("master_repl_offset", "0")));
    }

    private boolean says(String name, String value) {
        return value.equals(fields.get(name));
    }
}
