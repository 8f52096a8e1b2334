package io.baton.replication;

import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.ReplicationReport;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.peer.UpstreamReport;
import org.jspecify.annotations.Nullable;

/** Gathers this node's {@code INFO replication} from its links and its history. */
record ReplicationReporter(ReplicationEnvironment environment, ConnectedReplicas replicas) {
    ReplicationReport report(@Nullable Upstream upstream, CoordinatedFailover failover) {
        ReplicationSettings settings = environment.settings();
        boolean needsGoodReplicas = settings.minReplicasToWrite() > 0 && settings.minReplicasMaxLagSeconds() > 0;
        History history = replicas.history();
        History.Fork fork = history.fork();
        StreamBuffer backlog = history.buffer();
        return new ReplicationReport(
                upstream == null ? null : describe(upstream),
                replicas.all().stream().map(ConnectedReplica::status).toList(),
                needsGoodReplicas ? replicas.countGood() : -1,
                failover.state(),
                new HistoryReport(
                        history.id(),
                        history.offset(),
                        fork == null ? "" : fork.id(),
                        fork == null ? -1 : fork.offset()),
                new ReplicationReport.BacklogReport(
                        history.isRecording(),
                        settings.backlogBytes(),
                        history.isRecording() ? backlog.start() + 1 : 0,
                        backlog.end() - backlog.start()));
    }

    ServerCard card(@Nullable Upstream upstream, ServerCard.Identity identity, long items, boolean isLoading) {
        History history = replicas.history();
        ServerCard.Following following = upstream == null
                ? null
                : new ServerCard.Following(
                        upstream.master(),
                        upstream.isUp() ? secondsSince(upstream.heardMillis()) : -1,
                        priorityOf(upstream),
                        upstream.isByOrder());
        return new ServerCard(
                identity,
                new Holding(history.current(), items, true),
                following,
                isLoading,
                history.isRecording() ? history.buffer().start() : -1);
    }

    /** Priority 0 keeps Redis's sentinels, too, from promoting a replica that could not apply a write. */
    private long priorityOf(Upstream upstream) {
        return upstream.isHalted() ? 0 : environment.settings().priority();
    }

    private UpstreamReport describe(Upstream upstream) {
        ReplicationSettings settings = environment.settings();
        long offset = upstream.hasPosition() ? replicas.history().offset() : 1;
        long idleSeconds = secondsSince(upstream.heardMillis());
        long downSeconds = upstream.downSinceMillis() == 0 ? -1 : secondsSince(upstream.downSinceMillis());
        return new UpstreamReport(
                upstream.master(),
                upstream.isUp(),
                upstream.isUp() ? idleSeconds : -1,
                upstream.isUp() ? 0 : downSeconds,
                upstream.phase() instanceof FollowingPhase following ? following.readOffset() : offset,
                offset,
                upstream.phase() instanceof FullSyncPhase sync
                        ? new UpstreamReport.FullSyncProgress(sync.totalBytes(), sync.receivedBytes(), idleSeconds)
                        : null,
                priorityOf(upstream),
                settings.readOnly(),
                settings.announced());
    }

    private long secondsSince(long millis) {
        return (environment.now() - millis) / 1000;
    }
}
