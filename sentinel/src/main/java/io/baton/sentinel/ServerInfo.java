package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a sentinel needs of a server's {@code INFO}.
 *
 * @param upstream null on a master
 * @param replicas those that are connected to it
 * @param membership null outside durable mode
 */
record ServerInfo(
        String runId,
        String nodeId,
        History history,
        Data data,
        @Nullable Upstream upstream,
        List<Address> replicas,
        @Nullable Membership membership) {

    static final int DEFAULT_PRIORITY = 100;

    /** The replication id, and the one from which it forked at {@code forkOffset}. Ids are empty where unknown. */
    record History(String id, long offset, String previousId, long forkOffset) {}

    /** How many keys it has, and where they came from. */
    record Data(long keys, long keysLoadedAtStart, boolean isAppendOnly, boolean isLoading) {}

    /** A replica's side of replication. {@code linkDownMillis} is negative if the link was never up. */
    record Upstream(
            Address master, boolean isLinkUp, long linkDownMillis, long offset, long priority, boolean isAnnounced) {}

    /** Null if the text names no role. */
    static @Nullable ServerInfo parse(String text) {
        var fields = new Fields(text);
        String role = fields.text("role");
        if (!role.equals("master") && !role.equals("slave")) {
            return null;
        }
        var history = new History(
                fields.id("master_replid"),
                fields.number("master_repl_offset", 0),
                fields.id("master_replid2"),
                fields.number("second_repl_offset", 0) - 1);
        var data = new Data(
                fields.keys,
                fields.number("rdb_last_load_keys_loaded", 0),
                fields.number("aof_enabled", 0) == 1,
                fields.number("loading", 0) == 1);
        Upstream upstream = role.equals("master") ? null : upstream(fields);
        return new ServerInfo(
                fields.id("run_id"),
                fields.id("baton_node_id"),
                history,
                data,
                upstream,
                fields.replicas,
                membership(fields));
    }

    boolean isMaster() {
        return upstream == null;
    }

    private static @Nullable Membership membership(Fields fields) {
        if (fields.text("sync_members").isEmpty()) {
            return null;
        }
        long dataEpoch = fields.number("sync_data_epoch", -1);
        return new Membership(
                List.of(fields.text("sync_members").split(",", -1)),
                fields.text("sync_member"),
                fields.text("sync_state"),
                fields.number("sync_elected", 0) == 1,
                fields.number("sync_epoch", 0),
                fields.number("sync_promised_epoch", 0),
                dataEpoch < 0 ? null : new Membership.Position(dataEpoch, fields.number("sync_data_offset", 0)),
                fields.text("sync_problem"));
    }

    private static Upstream upstream(Fields fields) {
        return new Upstream(
                new Address(fields.text("master_host"), Math.max(0, Hosts.port(fields.text("master_port")))),
                fields.text("master_link_status").equals("up"),
                fields.number("master_link_down_since_seconds", 0) * 1000,
                fields.number("slave_repl_offset", 0),
                fields.number("slave_priority", DEFAULT_PRIORITY),
                fields.number("replica_announced", 1) != 0);
    }

    private static final class Fields {
        /** These make up most of the text. */
        private static final Set<String> UNUSED_SECTIONS = Set.of("# Clients", "# Memory", "# Stats", "# CPU");

        private final Map<String, String> values = new HashMap<>();
        private final List<Address> replicas = new ArrayList<>();
        private long keys;

        Fields(String text) {
            for (int start = 0; start < text.length(); ) {
                int end = endOf(text, "\n", start);
                String line = text.substring(start, end).stripTrailing();
                int colon = line.indexOf(':');
                if (colon > 0) {
                    add(line.substring(0, colon), line.substring(colon + 1));
                } else if (UNUSED_SECTIONS.contains(line)) {
                    end = endOf(text, "\n#", end);
                }
                start = end + 1;
            }
        }

        private static int endOf(String text, String delimiter, int from) {
            int found = text.indexOf(delimiter, from);
            return found < 0 ? text.length() : found;
        }

        private void add(String name, String value) {
            if (isNumbered(name, "slave")) {
                Address replica = Hosts.address(part(value, "ip="), part(value, "port="));
                if (replica != null) {
                    replicas.add(replica);
                }
            } else if (isNumbered(name, "db")) {
                keys += Math.max(0, Decimal.parse(Bytes.of(part(value, "keys="))));
            } else {
                values.put(name, value);
            }
        }

        String text(String name) {
            return values.getOrDefault(name, "");
        }

        /** All zeros is a server's way to say that it has no such id. */
        String id(String name) {
            String id = text(name);
            return Hosts.isWellFormed(id) && id.chars().anyMatch(digit -> digit != '0') ? id : "";
        }

        long number(String name, long otherwise) {
            long number = Decimal.parse(Bytes.of(text(name)));
            return number == Decimal.INVALID ? otherwise : number;
        }

        private static boolean isNumbered(String name, String stem) {
            return name.startsWith(stem)
                    && name.length() > stem.length()
                    && Character.isDigit(name.charAt(stem.length()));
        }

        private static String part(String value, String label) {
            for (String part : value.split(",", -1)) {
                if (part.startsWith(label)) {
                    return part.substring(label.length());
                }
            }
            return "";
        }
    }
}
