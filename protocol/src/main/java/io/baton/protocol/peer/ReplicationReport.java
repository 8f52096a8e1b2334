package io.baton.protocol.peer;

import io.baton.protocol.Hosts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of {@code INFO replication} that Redis has too.
 *
 * @param upstream null on a master
 * @param replicas those that are connected; a reader leaves out any whose address cannot be dialed
 * @param goodReplicas how many count for {@code min-replicas-to-write}; -1 if that option is off
 * @param failoverState the progress of a {@code FAILOVER} command, as {@code INFO} spells it
 */
public record ReplicationReport(
        @Nullable UpstreamReport upstream,
        List<ReplicaStatus> replicas,
        long goodReplicas,
        String failoverState,
        HistoryReport history,
        BacklogReport backlog) {
    static final String ROLE = "role";
    static final String MASTER = "master";
    static final String REPLICA = "slave";

    /** The part of the stream that a server keeps for partial syncs. */
    public record BacklogReport(boolean isActive, long capacityBytes, long firstByteOffset, long heldBytes) {}

    /** Reads a node's own fields. Returns null if they name no role. */
    public static @Nullable ReplicationReport of(Map<String, String> fields) {
        return read(new InfoFields(fields));
    }

    /** Returns null if the fields name no role, as those of a sentinel do. */
    static @Nullable ReplicationReport read(InfoFields info) {
        String role = info.text(ROLE);
        if (!role.equals(MASTER) && !role.equals(REPLICA)) {
            return null;
        }
        List<ReplicaStatus> replicas = new ArrayList<>();
        for (String line : info.replicaLines()) {
            ReplicaStatus replica = ReplicaStatus.parse(line);
            if (Hosts.canBeDialed(replica.address())) {
                replicas.add(replica);
            }
        }
        return new ReplicationReport(
                role.equals(MASTER) ? null : UpstreamReport.read(info),
                replicas,
                info.number("min_slaves_good_slaves", -1),
                info.text("master_failover_state"),
                HistoryReport.read(info),
                new BacklogReport(
                        info.flag("repl_backlog_active"),
                        info.number("repl_backlog_size", 0),
                        info.number("repl_backlog_first_byte_offset", 0),
                        info.number("repl_backlog_histlen", 0)));
    }

    /** The names and values, in Redis's order. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put(ROLE, upstream == null ? MASTER : REPLICA);
        if (upstream != null) {
            upstream.writeTo(fields);
        }
        fields.put("connected_slaves", Integer.toString(replicas.size()));
        if (goodReplicas >= 0) {
            fields.put("min_slaves_good_slaves", Long.toString(goodReplicas));
        }
        for (int i = 0; i < replicas.size(); i++) {
            fields.put("slave" + i, replicas.get(i).encode());
        }
        fields.put("master_failover_state", failoverState);
        history.writeTo(fields);
        fields.put("repl_backlog_active", InfoFields.spell(backlog.isActive()));
        fields.put("repl_backlog_size", Long.toString(backlog.capacityBytes()));
        fields.put("repl_backlog_first_byte_offset", Long.toString(backlog.firstByteOffset()));
        fields.put("repl_backlog_histlen", Long.toString(backlog.heldBytes()));
        return fields;
    }
}
