package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a sentinel or another server reads in a data server's {@code INFO}, be it Redis's or Baton's.
 *
 * @param runId changes with each start; empty if unknown
 * @param nodeId lasts across restarts; empty on Redis
 * @param member null outside durable mode
 * @param requestsHandover see {@link HandoverSignals}
 */
public record ServerReport(
        String runId,
        String nodeId,
        DataReport data,
        ReplicationReport replication,
        GuardReport guards,
        @Nullable MemberReport member,
        boolean requestsHandover) {
    /** Baton's field, which unlike Redis's also counts the keys of an append-only file. */
    public static final String KEYS_AT_START = "baton_keys_at_start";

    /** How many keys the server has, and where they came from. */
    public record DataReport(long keys, long keysLoadedAtStart, boolean isAppendOnly, boolean isLoading) {}

    /** The version of Redis that a reply to {@code INFO} gives, or empty. */
    public static String versionIn(@Nullable Reply reply) {
        return reply instanceof Reply.Bulk info ? new InfoFields(info.text()).text("redis_version") : "";
    }

    /** Returns null if the text names no role. */
    public static @Nullable ServerReport parse(String text) {
        var info = new InfoFields(text);
        ReplicationReport replication = ReplicationReport.read(info);
        if (replication == null) {
            return null;
        }
        return new ServerReport(
                info.id("run_id"),
                info.id("baton_node_id"),
                new DataReport(
                        info.keyCount(),
                        info.number(KEYS_AT_START, info.number("rdb_last_load_keys_loaded", 0)),
                        info.flag("aof_enabled"),
                        info.flag("loading")),
                replication,
                GuardReport.read(info),
                info.text(MemberReport.MEMBERS).isEmpty() && info.number("sync_size", 0) == 0
                        ? null
                        : MemberReport.read(info),
                info.flag(HandoverSignals.INFO_FIELD));
    }

    /** Returns null if there is no reply, or if it is not a data server's {@code INFO}. */
    public static @Nullable ServerReport from(@Nullable Reply reply) {
        return reply instanceof Reply.Bulk bulk ? parse(bulk.text()) : null;
    }

    public boolean isMaster() {
        return upstream() == null;
    }

    /** Null on a master. */
    public @Nullable UpstreamReport upstream() {
        return replication.upstream();
    }

    public HistoryReport history() {
        return replication.history();
    }

    public List<Address> replicaAddresses() {
        return replication.replicas().stream().map(ReplicaStatus::address).toList();
    }

    /** By its own history if it keeps one, and else by Redis's fields. */
    public Holding holding() {
        DataHistory kept = guards.history();
        return new Holding(kept != null ? kept : DataHistory.of(history()), data.keys(), kept != null);
    }
}
