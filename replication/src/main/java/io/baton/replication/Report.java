package io.baton.replication;

import io.baton.protocol.peer.ReplicaStatus;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes {@code INFO replication}. */
final class Report {
    private final ReplicationEnvironment environment;
    private final ReplicationSettings settings;
    private final History history;
    private final Map<String, String> fields = new LinkedHashMap<>();

    Report(
            ReplicationEnvironment environment,
            Replicas replicas,
            @Nullable Upstream upstream,
            CoordinatedFailover failover) {
        this.environment = environment;
        this.settings = environment.settings();
        this.history = replicas.history();
        put("role", upstream == null ? "master" : "slave");
        if (upstream != null) {
            describeMaster(upstream);
        }
        describeReplicas(replicas);
        put("master_failover_state", failover.state());
        describeHistory();
    }

    Map<String, String> fields() {
        return fields;
    }

    private void describeMaster(Upstream upstream) {
        long offset = upstream.canContinue() ? history.offset() : 1;
        put("master_host", upstream.master().host());
        put("master_port", upstream.master().port());
        put("master_link_status", upstream.isUp() ? "up" : "down");
        put("master_last_io_seconds_ago", upstream.isUp() ? secondsSince(upstream.heardMillis()) : -1);
        put("master_sync_in_progress", flag(upstream.phase() instanceof Receiving));
        put("slave_read_repl_offset", upstream.phase() instanceof Following link ? link.readOffset() : offset);
        put("slave_repl_offset", offset);
        if (upstream.phase() instanceof Receiving sync) {
            double percent = sync.totalBytes() > 0 ? 100.0 * sync.receivedBytes() / sync.totalBytes() : 0;
            put("master_sync_total_bytes", sync.totalBytes());
            put("master_sync_read_bytes", sync.receivedBytes());
            put("master_sync_left_bytes", sync.totalBytes() - sync.receivedBytes());
            put("master_sync_perc", String.format(Locale.ROOT, "%.2f", percent));
            put("master_sync_last_io_seconds_ago", secondsSince(upstream.heardMillis()));
        }
        if (!upstream.isUp()) {
            long since = upstream.downSinceMillis();
            put("master_link_down_since_seconds", since == 0 ? -1 : secondsSince(since));
        }
        put("slave_priority", settings.priority());
        put("slave_read_only", flag(settings.readOnly()));
        put("replica_announced", flag(settings.announced()));
    }

    private void describeReplicas(Replicas replicas) {
        put("connected_slaves", replicas.all().size());
        if (settings.minReplicasToWrite() > 0 && settings.minReplicasMaxLagSeconds() > 0) {
            put("min_slaves_good_slaves", replicas.countGood());
        }
        int index = 0;
        for (Replica replica : replicas.all()) {
            ReplicaStatus status = replica.status();
            put(
                    "slave" + index++,
                    "ip=" + status.address().host() + ",port="
                            + status.address().port() + ",state=" + status.state() + ",offset="
                            + status.acknowledgedOffset() + ",lag=" + status.lagSeconds());
        }
    }

    private void describeHistory() {
        History.Fork fork = history.fork();
        StreamBuffer backlog = history.buffer();
        put("master_replid", history.id());
        put("master_replid2", fork == null ? History.NO_ID : fork.id());
        put("master_repl_offset", history.offset());
        put("second_repl_offset", fork == null ? -1 : fork.offset() + 1);
        put("repl_backlog_active", flag(history.isRecording()));
        put("repl_backlog_size", settings.backlogBytes());
        put("repl_backlog_first_byte_offset", history.isRecording() ? backlog.start() + 1 : 0);
        put("repl_backlog_histlen", backlog.end() - backlog.start());
    }

    private long secondsSince(long millis) {
        return (environment.now() - millis) / 1000;
    }

    private static int flag(boolean value) {
        return value ? 1 : 0;
    }

    private void put(String name, Object value) {
        fields.put(name, value.toString());
    }
}
