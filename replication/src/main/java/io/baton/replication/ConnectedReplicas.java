package io.baton.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.replication.ReplicaPhase.AwaitingSnapshot;
import io.baton.replication.ReplicaPhase.Syncing;
import io.baton.replication.SnapshotReader.SnapshotKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the replicas that are connected to this node, and decides which gets a partial or a full sync, and when. */
final class ConnectedReplicas {
    private static final Logger LOG = LoggerFactory.getLogger(ConnectedReplicas.class);

    private final ReplicationEnvironment environment;
    private final History history;
    private final ReplicationCounters counters;
    private final Runnable onAcknowledged;
    private final List<ConnectedReplica> all = new CopyOnWriteArrayList<>();
    private final FieldExpiryCheck fieldExpiry;
    /** Those that may have a snapshot when their turn comes. */
    private final Set<ConnectedReplica> cleared = new HashSet<>();

    private @Nullable SyncPolicy syncPolicy;
    private @Nullable SyncConsent syncConsent;
    private long sentOffset;

    ConnectedReplicas(
            ReplicationEnvironment environment,
            History history,
            ReplicationCounters counters,
            Runnable onAcknowledged) {
        this.environment = environment;
        this.history = history;
        this.counters = counters;
        this.onAcknowledged = onAcknowledged;
        fieldExpiry = new FieldExpiryCheck(environment, this);
    }

    List<ConnectedReplica> all() {
        return all;
    }

    FieldExpiryCheck fieldExpiry() {
        return fieldExpiry;
    }

    History history() {
        return history;
    }

    /** Null outside durable mode. */
    @Nullable
    SyncPolicy syncPolicy() {
        return syncPolicy;
    }

    void setSyncPolicy(@Nullable SyncPolicy next) {
        syncPolicy = next;
    }

    SyncConsent syncConsent() {
        return requireNonNull(syncConsent, "replication has started without its guards");
    }

    void setSyncConsent(SyncConsent consent) {
        syncConsent = consent;
    }

    ReplicationCounters counters() {
        return counters;
    }

    void onPsync(Link link, ReplicaHandshake handshake, String id, long offset) {
        ConnectedReplica replica = admit(link, handshake, true);
        fieldExpiry.admit(
                replica, id.equals("?") ? Long.MAX_VALUE : offset, () -> continueOrQueue(replica, id, offset));
    }

    private void continueOrQueue(ConnectedReplica replica, String id, long offset) {
        if (id.equals("?")) {
            LOG.info("Full resync requested by replica {}", replica);
            queue(replica);
            return;
        }
        String obstacle = history.obstacleToContinuing(replica.toString(), id, offset);
        if (obstacle == null && !fieldExpiry.keeps(replica) && fieldExpiry.isInUseSince(offset)) {
            obstacle =
                    "Partial resynchronization not accepted: the replica would drop the expiry times of hash fields.";
        }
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

    void onSync(Link link, ReplicaHandshake handshake) {
        ConnectedReplica replica = admit(link, handshake, false);
        fieldExpiry.admit(replica, Long.MAX_VALUE, () -> queue(replica));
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
        List<ConnectedReplica> queued = all.stream()
                .filter(replica -> replica.phase() instanceof AwaitingSnapshot && cleared.contains(replica))
                .toList();
        if (syncPolicy != null && syncPolicy.needsReplicas() && queued.stream().anyMatch(ConnectedReplicas::isMember)) {
            queued = queued.stream().filter(ConnectedReplicas::isMember).toList();
            makeWayForMembers();
        } else if (queued.stream().anyMatch(replica -> replica.handshake().isRecovery())) {
            environment.node().abortOwnSnapshot();
        }
        if (queued.isEmpty() || !environment.node().canSnapshot()) {
            return;
        }
        ConnectedReplica first = queued.get(0);
        List<ConnectedReplica> batch = queued.stream()
                // A slow tool would set the pace for a member.
                .filter(replica ->
                        replica.handshake().withoutKeys() == first.handshake().withoutKeys()
                                && readsTheSame(replica, first, history.offset() + 1)
                                && (syncPolicy == null || isMember(replica) == isMember(first)))
                .toList();
        SnapshotKind kind = kindFor(batch);
        if (kind == SnapshotKind.DISKLESS
                && !first.handshake().isRecovery()
                && shouldWaitForMore((AwaitingSnapshot) first.phase(), batch.size())) {
            return;
        }
        LOG.info("Starting BGSAVE for SYNC with target: {}", kind == SnapshotKind.DISK ? "disk" : "replicas sockets");
        history.repeatSelect();
        fieldExpiry.onSnapshotStarted();
        batch.forEach(new SnapshotTransfer(
                environment, kind, history.current(), first.handshake().readsValkeysFormat())::add);
    }

    int countAcknowledged(long offset, boolean onDisk) {
        int count = 0;
        for (ConnectedReplica replica : all) {
            count += replica.hasAcknowledged(offset, onDisk) ? 1 : 0;
        }
        return count;
    }

    /** Those that count toward {@code min-replicas-to-write}. */
    int countGood() {
        long maxLagSeconds = environment.settings().minReplicasMaxLagSeconds();
        int count = 0;
        for (ConnectedReplica replica : all) {
            count += replica.isOnline() && replica.lagSeconds() <= maxLagSeconds ? 1 : 0;
        }
        return count;
    }

    /** No replica has been sent the stream past this offset. */
    long sentOffset() {
        return Math.min(sentOffset, history.offset());
    }

    void onSending() {
        sentOffset = history.offset();
    }

    /** Whether the replica at this address has said that it has priority 0. */
    boolean isBarred(Address replica) {
        return all.stream()
                .anyMatch(linked ->
                        !linked.mayBePromoted() && linked.status().address().equals(replica));
    }

    List<DurableAck> durableAcks() {
        List<DurableAck> durableAcks = new ArrayList<>();
        for (ConnectedReplica replica : all) {
            DurableAck durableAck = replica.durableAck();
            if (durableAck != null) {
                durableAcks.add(durableAck);
            }
        }
        return durableAcks;
    }

    void disconnectAll() {
        all.forEach(ConnectedReplica::disconnect);
    }

    void onAcknowledged() {
        onAcknowledged.run();
    }

    void remove(ConnectedReplica replica) {
        all.remove(replica);
        cleared.remove(replica);
        if (syncPolicy != null) {
            syncPolicy.onReplicaLeft();
        }
    }

    private ConnectedReplica admit(Link link, ReplicaHandshake handshake, boolean speaksPsync) {
        var replica = new ConnectedReplica(environment, this, link, handshake, speaksPsync);
        LOG.info("Replica {} asks for synchronization", replica);
        link.listen(replica);
        all.add(replica);
        return replica;
    }

    private void queue(ConnectedReplica newcomer) {
        cleared.add(newcomer);
        counters.fullSyncs++;
        history.startRecording();
        for (ConnectedReplica other : all) {
            if (other.phase() instanceof Syncing syncing
                    && syncing.transfer().canBeJoined()
                    && !newcomer.handshake().withoutKeys()
                    && readsTheSame(newcomer, other, other.neededOffset())
                    // It may have acknowledged more than that snapshot holds.
                    && !isMember(newcomer)) {
                LOG.info("Waiting for end of BGSAVE for SYNC");
                syncing.transfer().add(newcomer);
                return;
            }
        }
        startSnapshotIfDue();
        if (newcomer.phase() instanceof AwaitingSnapshot) {
            LOG.info(
                    environment.node().canSnapshot()
                            ? "Delay next BGSAVE for diskless SYNC"
                            : "Can't attach the replica to the current BGSAVE. Waiting for next BGSAVE for SYNC");
        }
    }

    private boolean readsTheSame(ConnectedReplica one, ConnectedReplica other, long snapshotOffset) {
        return one.handshake().fieldExpiry() == other.handshake().fieldExpiry()
                || !fieldExpiry.isInUseSince(snapshotOffset);
    }

    private static boolean isMember(ConnectedReplica replica) {
        return replica.handshake().member() != null;
    }

    /** Writes wait for a member's sync, so no save, rewrite or tool may keep the one snapshot from it. */
    private void makeWayForMembers() {
        List<ConnectedReplica> syncing = all.stream()
                .filter(replica -> replica.phase() instanceof Syncing)
                .toList();
        if (syncing.stream().noneMatch(ConnectedReplicas::isMember)) {
            syncing.forEach(ConnectedReplica::disconnect);
            environment.node().abortOwnSnapshot();
        }
    }

    private SnapshotKind kindFor(List<ConnectedReplica> batch) {
        if (batch.get(0).handshake().withoutKeys()) {
            return SnapshotKind.DISKLESS_WITHOUT_KEYS;
        }
        boolean allCan = batch.stream().allMatch(replica -> replica.handshake().takesEndMark());
        return allCan && environment.settings().disklessSync() ? SnapshotKind.DISKLESS : SnapshotKind.DISK;
    }

    private boolean shouldWaitForMore(AwaitingSnapshot first, int waiting) {
        ReplicationSettings settings = environment.settings();
        boolean enough = settings.disklessSyncMaxReplicas() > 0 && waiting >= settings.disklessSyncMaxReplicas();
        boolean urgent = syncPolicy != null && syncPolicy.needsReplicas();
        return !enough && !urgent && environment.now() - first.sinceMillis() < settings.disklessSyncDelayMillis();
    }
}
