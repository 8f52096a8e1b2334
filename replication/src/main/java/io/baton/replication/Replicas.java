package io.baton.replication;

import io.baton.platform.Link;
import io.baton.replication.ReplicaPhase.Queued;
import io.baton.replication.ReplicaPhase.Syncing;
import io.baton.replication.SnapshotReader.Kind;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replicas of this node, which may be a replica itself: who gets a partial or a full sync, and when. */
final class Replicas {
    private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

    private final ReplicationEnvironment environment;
    private final History history;
    private final ReplicationCounters counters;
    private final Runnable onAcknowledged;
    private final List<Replica> all = new CopyOnWriteArrayList<>();
    private @Nullable SyncPolicy oversight;

    Replicas(
            ReplicationEnvironment environment,
            History history,
            ReplicationCounters counters,
            Runnable onAcknowledged) {
        this.environment = environment;
        this.history = history;
        this.counters = counters;
        this.onAcknowledged = onAcknowledged;
    }

    List<Replica> all() {
        return all;
    }

    History history() {
        return history;
    }

    /** Null outside durable mode. */
    @Nullable
    SyncPolicy oversight() {
        return oversight;
    }

    void submitTo(@Nullable SyncPolicy next) {
        oversight = next;
    }

    ReplicationCounters counters() {
        return counters;
    }

    void onPsync(Link link, ReplicaHandshake introduction, String id, long offset) {
        Replica replica = admit(link, introduction, true);
        if (id.equals("?")) {
            LOG.info("Full resync requested by replica {}", replica);
            queue(replica);
            return;
        }
        String obstacle = history.obstacleToContinuing(replica.toString(), id, offset);
        if (obstacle != null) {
            LOG.info("{}", obstacle);
            counters.refusedPartialSyncs++;
            queue(replica);
            return;
        }
        LOG.info(
                "Partial resynchronization request from {} accepted. Sending {} bytes of backlog starting from offset {}.",
                replica,
                history.offset() - offset,
                offset + 1);
        counters.partialSyncs++;
        replica.continueFrom(offset);
    }

    void onSync(Link link, ReplicaHandshake introduction) {
        queue(admit(link, introduction, false));
    }

    /** Sends what has been appended, and lets go of what neither the backlog nor a replica needs. */
    void flush() {
        long neededOffset = history.offset() - environment.settings().backlogBytes();
        // No iterators: this follows every batch of writes, and they would be its only garbage.
        all.forEach(replica -> {
            replica.sendStream();
            replica.enforceOutputLimit();
        });
        for (int i = 0; i < all.size(); i++) {
            neededOffset = Math.min(neededOffset, all.get(i).neededOffset());
        }
        history.buffer().discardBefore(neededOffset);
    }

    /** Starts a snapshot for the replica that has waited longest and all that can share it, if it is time. */
    void startSnapshotIfDue() {
        List<Replica> queued = all.stream()
                .filter(replica -> replica.phase() instanceof Queued)
                .toList();
        if (queued.isEmpty() || !environment.node().canSnapshot()) {
            return;
        }
        Replica first = queued.get(0);
        List<Replica> batch = queued.stream()
                .filter(replica -> replica.introduction().withoutKeys()
                        == first.introduction().withoutKeys())
                .toList();
        Kind kind = kindFor(batch);
        if (kind == Kind.DISKLESS && shouldWaitForMore((Queued) first.phase(), batch.size())) {
            return;
        }
        LOG.info("Starting BGSAVE for SYNC with target: {}", kind == Kind.DISK ? "disk" : "replicas sockets");
        history.repeatSelect();
        batch.forEach(new Transfer(environment, kind, history.position())::add);
    }

    int countAcknowledged(long offset, boolean onDisk) {
        int count = 0;
        for (Replica replica : all) {
            count += replica.hasAcknowledged(offset, onDisk) ? 1 : 0;
        }
        return count;
    }

    /** Those that count toward {@code min-replicas-to-write}. */
    int countGood() {
        long maxLagSeconds = environment.settings().minReplicasMaxLagSeconds();
        int count = 0;
        for (Replica replica : all) {
            count += replica.isOnline() && replica.lagSeconds() <= maxLagSeconds ? 1 : 0;
        }
        return count;
    }

    void disconnectAll() {
        all.forEach(Replica::disconnect);
    }

    void onAcknowledged() {
        onAcknowledged.run();
    }

    void remove(Replica replica) {
        all.remove(replica);
        if (oversight != null) {
            oversight.onReplicaLeft();
        }
    }

    private Replica admit(Link link, ReplicaHandshake introduction, boolean speaksPsync) {
        var replica = new Replica(environment, this, link, introduction, speaksPsync);
        LOG.info("Replica {} asks for synchronization", replica);
        link.listen(replica);
        all.add(replica);
        return replica;
    }

    private void queue(Replica newcomer) {
        counters.fullSyncs++;
        history.startRecording();
        for (Replica other : all) {
            if (other.phase() instanceof Syncing syncing
                    && syncing.transfer().canBeJoined()
                    && !newcomer.introduction().withoutKeys()) {
                LOG.info("Waiting for end of BGSAVE for SYNC");
                syncing.transfer().add(newcomer);
                return;
            }
        }
        startSnapshotIfDue();
        if (newcomer.phase() instanceof Queued) {
            LOG.info(
                    environment.node().canSnapshot()
                            ? "Delay next BGSAVE for diskless SYNC"
                            : "Can't attach the replica to the current BGSAVE. Waiting for next BGSAVE for SYNC");
        }
    }

    private Kind kindFor(List<Replica> batch) {
        if (batch.get(0).introduction().withoutKeys()) {
            return Kind.DISKLESS_WITHOUT_KEYS;
        }
        boolean allCan =
                batch.stream().allMatch(replica -> replica.introduction().takesEndMark());
        return allCan && environment.settings().disklessSync() ? Kind.DISKLESS : Kind.DISK;
    }

    private boolean shouldWaitForMore(Queued first, int waiting) {
        ReplicationSettings settings = environment.settings();
        boolean enough = settings.disklessSyncMaxReplicas() > 0 && waiting >= settings.disklessSyncMaxReplicas();
        boolean urgent = oversight != null && oversight.needsReplicas();
        return !enough && !urgent && environment.now() - first.sinceMillis() < settings.disklessSyncDelayMillis();
    }
}
