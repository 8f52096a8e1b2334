package io.baton.server.http;

import static io.baton.server.http.Metric.counter;
import static io.baton.server.http.Metric.gauge;
import static java.util.Map.entry;

import io.baton.platform.OwnProcess;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.server.node.Info;
import io.baton.server.node.Info.Section;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The metrics that {@code INFO} has the figures for. A field that this mode or role lacks gives no series. */
public final class NodeMetrics implements Scrape.Source {
    /** The values of a field that is not a number, which count as 1. */
    private static final Set<String> AFFIRMATIVE = Set.of("ok", "up", "master");

    private static final Map<String, Metric> BY_FIELD = Map.ofEntries(
            entry("uptime_in_seconds", gauge("uptime_seconds", "Time since the node started.")),
            entry("used_cpu_user", counter("cpu_user_seconds", "CPU time in user mode.")),
            entry("used_cpu_sys", counter("cpu_system_seconds", "CPU time in the kernel.")),
            entry("connected_clients", gauge("connected_clients", "Connections, without those of replicas.")),
            entry("blocked_clients", gauge("blocked_clients", "Clients that wait in a command.")),
            entry("maxclients", gauge("max_clients", "The limit on connections.")),
            entry("total_connections_received", counter("connections", "Connections accepted.")),
            entry("rejected_connections", counter("rejected_connections", "Connections refused.")),
            entry("total_commands_processed", counter("commands", "Commands run.")),
            entry("total_error_replies", counter("error_replies", "Errors sent to clients.")),
            entry("total_net_input_bytes", counter("network_received_bytes", "Bytes read from clients.")),
            entry("total_net_output_bytes", counter("network_sent_bytes", "Bytes sent to clients.")),
            entry("pubsub_channels", gauge("pubsub_channels", "Channels with a subscriber.")),
            entry("used_memory", gauge("memory_used_bytes", "Memory that data and buffers take.")),
            entry("maxmemory", gauge("memory_max_bytes", "The maxmemory limit; 0 for none.")),
            entry("keyspace_hits", counter("keyspace_hits", "Reads that found their key.")),
            entry("keyspace_misses", counter("keyspace_misses", "Reads that did not find their key.")),
            entry("expired_keys", counter("expired_keys", "Keys that expired.")),
            entry("evicted_keys", counter("evicted_keys", "Keys evicted to stay within maxmemory.")),
            entry("loading", gauge("loading", "Whether the server refuses commands while it loads data.")),
            entry("rdb_changes_since_last_save", gauge("rdb_unsaved_changes", "Changes since the last dump.")),
            entry("rdb_last_save_time", gauge("rdb_last_save_timestamp_seconds", "When the last dump was made.")),
            entry("rdb_last_bgsave_status", gauge("rdb_last_save_ok", "Whether the last dump succeeded.")),
            entry("aof_enabled", gauge("aof_enabled", "Whether the append-only file is on.")),
            entry("aof_current_size", gauge("aof_size_bytes", "The size of the append-only file.")),
            entry("aof_last_write_status", gauge("aof_last_write_ok", "Whether the last append succeeded.")),
            entry("aof_last_bgrewrite_status", gauge("aof_last_rewrite_ok", "Whether the last rewrite succeeded.")),
            entry("role", gauge("master", "Whether the server is a master.")),
            entry("master_link_status", gauge("master_link_up", "Whether this replica is linked to its master.")),
            entry("master_repl_offset", gauge("replication_offset_bytes", "The place in the replication stream.")),
            entry("connected_slaves", gauge("connected_replicas", "Replicas of this server.")),
            entry("sync_full", counter("full_syncs", "Full syncs served.")),
            entry("sync_partial_ok", counter("partial_syncs", "Syncs served from the backlog.")),
            entry(
                    "baton_rollbacks",
                    counter("rollbacks", "Times that this server discarded writes which its master lacks.")),
            entry("sync_epoch", gauge("durable_epoch", "The epoch of this member of a durable group.")),
            entry("sync_committed_offset", gauge("durable_committed_offset_bytes", "The place that a majority has.")),
            entry("sync_held_reply_bytes", gauge("durable_held_reply_bytes", "Replies that wait for a majority.")),
            entry("sentinel_tilt", gauge("sentinel_tilt", "Whether the sentinel is in TILT.")),
            entry("sentinel_masters", gauge("sentinel_groups", "Groups that the sentinel watches.")));

    private static final Metric BUILD = gauge("build_info", "Always 1.", "version", "mode");
    private static final Metric RESIDENT = gauge("memory_resident_bytes", "Memory that the process takes.");
    private static final Metric FENCED = gauge("fenced", "Whether a fence keeps this master from taking writes.");
    private static final Metric REFUSES_SYNC =
            gauge("sync_refused", "Whether this replica will not follow its master.");
    private static final Metric KEYS = gauge("keys", "Keys in a database.", "db");
    private static final Metric EXPIRING_KEYS = gauge("expiring_keys", "Keys with an expiry time.", "db");
    private static final Metric CALLS = counter("command_calls", "Runs of a command.", "command");
    private static final Metric CALL_TIME = counter("command_seconds", "Time spent in a command.", "command");
    private static final Metric REPLICA_LAG =
            gauge("replica_lag_bytes", "Bytes of the stream that a replica has not acknowledged.", "replica");
    private static final Metric REPLICA_SILENCE =
            gauge("replica_lag_seconds", "Time since a replica's last acknowledgement.", "replica");

    private final OwnProcess process;
    private final Info info;

    public NodeMetrics(Info info, OwnProcess process) {
        this.process = process;
        this.info = info;
    }

    @Override
    public void collect(Scrape scrape) {
        Map<String, String> fields = info.read(
                Section.SERVER,
                Section.CLIENTS,
                Section.MEMORY,
                Section.PERSISTENCE,
                Section.STATS,
                Section.REPLICATION,
                Section.CPU,
                Section.SENTINEL);
        scrape.add(BUILD, 1, fields.getOrDefault("baton_version", ""), fields.getOrDefault("redis_mode", ""));
        scrape.add(RESIDENT, (double) process.residentBytes());
        fields.forEach((field, value) -> {
            Metric metric = BY_FIELD.get(field);
            if (metric != null) {
                scrape.add(metric, toNumber(value));
            } else if (field.equals("baton_fence")) {
                scrape.add(FENCED, !value.equals("none"));
                scrape.add(REFUSES_SYNC, fields.containsKey("baton_sync_refused"));
            }
        });
        for (ReplicaStatus replica : ReplicaStatus.allIn(fields)) {
            addReplica(scrape, replica, number(fields, "master_repl_offset"));
        }
        info.read(Section.KEYSPACE).forEach((field, value) -> {
            String database = field.substring("db".length());
            scrape.add(KEYS, number(parts(value), "keys"), database);
            scrape.add(EXPIRING_KEYS, number(parts(value), "expires"), database);
        });
        info.read(Section.COMMANDSTATS).forEach((field, value) -> {
            String command = field.substring("cmdstat_".length());
            scrape.add(CALLS, number(parts(value), "calls"), command);
            scrape.add(CALL_TIME, number(parts(value), "usec") / 1e6, command);
        });
    }

    private static void addReplica(Scrape scrape, ReplicaStatus replica, double masterOffset) {
        if (replica.isOnline()) {
            String address = replica.address().toString();
            scrape.add(REPLICA_LAG, Math.max(0, masterOffset - replica.acknowledgedOffset()), address);
            scrape.add(REPLICA_SILENCE, (double) replica.lagSeconds(), address);
        }
    }

    /** Splits a value such as {@code keys=1,expires=0}. */
    private static Map<String, String> parts(String value) {
        Map<String, String> parts = new HashMap<>();
        for (String part : value.split(",", -1)) {
            int equals = part.indexOf('=');
            if (equals > 0) {
                parts.put(part.substring(0, equals), part.substring(equals + 1));
            }
        }
        return parts;
    }

    private static double number(Map<String, String> fields, String name) {
        return toNumber(fields.getOrDefault(name, "0"));
    }

    private static double toNumber(String value) {
        if (!value.isEmpty() && Character.isDigit(value.charAt(0))) {
            return Double.parseDouble(value);
        }
        return AFFIRMATIVE.contains(value) ? 1 : 0;
    }
}
