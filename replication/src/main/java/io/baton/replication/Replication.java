package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Mandate;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.Requests;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node's part in replication, as master, replica or both. Commands that fail throw {@link RefusedException}. */
public final class Replication {
    private static final Logger LOG = LoggerFactory.getLogger(Replication.class);
    private static final long TICK_MILLIS = 100;
    private static final Bytes PING = Requests.encode("ping");
    private static final Bytes GETACK = Requests.encode("REPLCONF", "GETACK", "*");

    private final ReplicationEnvironment environment;
    private final History history;
    private final ReplicationCounters counters = new ReplicationCounters();
    private final AckWaiters waiters = new AckWaiters();
    private final ConnectedReplicas replicas;
    private final CoordinatedFailover failover;
    private final HistoryKeeper keeper;
    private final MasterRecovery recovery;
    private @Nullable Upstream upstream;

    private Cancellable ticker = Cancellable.NOTHING;
    private Cancellable ackRequest = Cancellable.NOTHING;
    private long secondBeganMillis;
    private long pingedMillis;
    private long hadReplicasMillis;

    /** The replica of this master, or a master if there is none. It does nothing until it is started. */
    public Replication(ReplicationEnvironment environment, @Nullable Address master) {
        this.environment = environment;
        this.history = new History(environment);
        this.failover = new CoordinatedFailover(environment, this);
        this.replicas = new ConnectedReplicas(environment, history, counters, this::onAcknowledged);
        this.recovery = new MasterRecovery(environment, replicas, failover);
        this.keeper = new HistoryKeeper(environment, history);
        this.upstream =
                master == null ? null : new Upstream(environment, master, RoleCause.CONFIGURATION, replicas, failover);
    }

    /** Call once the data is loaded, with its history if the files give one. */
    public void start(@Nullable DataHistory loaded, boolean isEmpty) {
        if (loaded != null) {
            history.restartAt(loaded);
        } else if (!isEmpty) {
            history.rename(Mandate.UNKNOWN);
        }
        if (upstream != null) {
            upstream.start(loaded != null, 0);
        } else if (loaded != null) {
            // Replicas may have seen more of the old history than the files hold.
            history.beginToLead();
        }
        hadReplicasMillis = environment.now();
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
    }

    /** Closes every link and frees the backlog. */
    public void stop() {
        ticker.cancel();
        ackRequest.cancel();
        recovery.stop();
        if (upstream != null) {
            upstream.stop();
        }
        replicas.disconnectAll();
        history.stopRecording();
    }

    public boolean isMaster() {
        return upstream == null;
    }

    public @Nullable Address master() {
        return upstream == null ? null : upstream.master();
    }

    /** Whether this is a replica that is not following its master just now. */
    public boolean isStale() {
        return upstream != null && !upstream.isUp();
    }

    /** The state of the link to the master, as ROLE spells it. */
    public String linkState() {
        return upstream == null ? "none" : upstream.phase().name();
    }

    public String historyId() {
        return history.id();
    }

    public long offset() {
        return history.offset();
    }

    /** Where the data stands. It means nothing to another server unless {@link #isRecording}. */
    public DataHistory history() {
        return history.current();
    }

    /** This replica has changed its data by itself. */
    public void onAltered() {
        if (!history.lineage().isAltered()) {
            history.changeLineage(history.lineage().altered(true));
        }
    }

    /** Whether writes move the offset. */
    public boolean isRecording() {
        return history.isRecording();
    }

    /** The group's id and the mandate, which a master decides. */
    public HistoryKeeper keeper() {
        return keeper;
    }

    /** The writes after this offset; null if the backlog does not hold them all. */
    public @Nullable StreamTail tailAfter(long offset) {
        return history.tailAfter(offset);
    }

    /** This server as others are shown it. */
    public ServerCard card(ServerCard.Identity identity, long items, boolean isLoading) {
        return new ReplicationReporter(environment, replicas).card(upstream, identity, items, isLoading);
    }

    /** Why this replica does not follow its master, although it could reach it; or null. */
    public SyncConsent.@Nullable Refuse refusal() {
        return upstream == null ? null : upstream.refusal();
    }

    public List<ReplicaStatus> replicas() {
        return replicas.all().stream().map(ConnectedReplica::status).toList();
    }

    /** How many bytes of the stream the replica on this link has not been sent yet. */
    public long pendingBytes(Link link) {
        return replicas.all().stream()
                .filter(replica -> replica.link().equals(link))
                .mapToLong(ConnectedReplica::pendingBytes)
                .sum();
    }

    public ReplicationCounters counters() {
        return counters;
    }

    /** The memory of the backlog and all replicas' output together. */
    public long bufferBytes() {
        return history.buffer().memoryBytes();
    }

    /** The fields of {@code INFO replication}, in order. */
    public Map<String, String> info() {
        return new ReplicationReporter(environment, replicas)
                .report(upstream, failover)
                .fields();
    }

    /** Whether this node's writes go into a stream. A replica's own writes never do. */
    public boolean recordsWrites() {
        return upstream == null && !recovery.isUnderWay() && history.isRecording();
    }

    /** Appends a command that belongs to this database, or to none if that is negative. */
    public void append(int database, Bytes command) {
        if (!recordsWrites()) {
            throw new IllegalStateException("this node has no stream of its own");
        }
        if (database >= 0) {
            history.select(database);
        }
        history.buffer().write(command);
        if (!StreamedCommands.isEncodedMessage(command)) {
            history.onWritten();
        }
    }

    /** Sends the stream to the replicas. Call it before the replies to the writes in it leave. */
    public void flush() {
        replicas.flush();
    }

    /** Whether {@code min-replicas-to-write} allows a write. */
    public boolean hasEnoughReplicas() {
        ReplicationSettings settings = environment.settings();
        return upstream != null
                || settings.minReplicasToWrite() == 0
                || settings.minReplicasMaxLagSeconds() == 0
                || replicas.countGood() >= settings.minReplicasToWrite();
    }

    /** How many replicas have the stream up to this offset, in memory or in their append-only files on disk. */
    public int countAcknowledged(long offset, boolean onDisk) {
        return replicas.countAcknowledged(offset, onDisk);
    }

    /** Asks the replicas where they are, and wakes the caller once the condition holds. */
    public Cancellable await(BooleanSupplier condition, Runnable wake) {
        requestAcknowledgements();
        return waiters.add(condition, wake);
    }

    /** Puts a PING in the stream, so that an acknowledgement of the returned offset cannot be an old one. */
    public long markStream() {
        if (recordsWrites()) {
            history.buffer().write(PING);
            flush();
        }
        return offset();
    }

    /** No replica has been sent the stream past this offset. */
    public long sentOffset() {
        return replicas.sentOffset();
    }

    /** REPLICAOF. Returns false if that is its master already. */
    public boolean follow(Address master, RoleCause cause) {
        failover.beforeOrder(cause);
        if (upstream != null && CoordinatedFailover.same(upstream.master(), master)) {
            upstream.onOrderRepeated(cause);
            return false;
        }
        becomeReplicaOf(master, cause);
        return true;
    }

    /** REPLICAOF NO ONE. Returns false if it is a master already, which renews its mandate. */
    public boolean promote(RoleCause cause) {
        failover.beforeOrder(cause);
        boolean wasReplica = upstream != null;
        recovery.stop();
        keeper.takeMandate();
        becomeMaster(cause);
        return wasReplica;
    }

    /** The FAILOVER argument of PSYNC: this replica's master has stepped down in its favour. */
    public void takeOverFrom(String masterId) {
        if (upstream == null) {
            throw new RefusedException("ERR PSYNC FAILOVER can't be sent to a master.");
        }
        if (!history.id().equalsIgnoreCase(masterId)) {
            throw new RefusedException("ERR PSYNC FAILOVER replid must match my replid.");
        }
        LOG.info("Failover request received for replid {}.", history.id());
        promote(RoleCause.FAILOVER);
    }

    /** FAILOVER, to any replica if no target is given, and with no time limit if that is zero. */
    public void failOver(@Nullable Address target, long timeoutMillis, boolean force) {
        failover.begin(target, timeoutMillis, force);
    }

    public void abortFailover() {
        failover.abort("Failover manually aborted");
    }

    public boolean isFailingOver() {
        return failover.isUnderWay();
    }

    /** Throws unless this node can serve such a replica now. Call it before giving up the client's link. */
    public void checkCanServe(ReplicaHandshake handshake) {
        if (failover.isUnderWay()) {
            throw new RefusedException("NOMASTERLINK Can't SYNC while failing over");
        }
        if (isStale() && !(handshake.isRecovery() && history.isRecording())) {
            throw new RefusedException("NOMASTERLINK Can't SYNC while not connected with my master");
        }
        if (handshake.withoutKeys() && !handshake.takesEndMark()) {
            throw new RefusedException("ERR Filtered replica requires EOF capability");
        }
    }

    /** PSYNC. The offset is that of the command: one more than the count of bytes that the replica has. */
    public void psync(Link link, ReplicaHandshake handshake, String id, long wantedOffset) {
        replicas.onPsync(link, handshake, id, wantedOffset - 1);
    }

    /** SYNC. */
    public void sync(Link link, ReplicaHandshake handshake) {
        replicas.onSync(link, handshake);
    }

    /** Applies durable mode's rules to the links; null removes them. */
    public void setSyncPolicy(@Nullable SyncPolicy syncPolicy) {
        replicas.setSyncPolicy(syncPolicy);
    }

    /** Lets the guards judge each sync of this replica. */
    public void setSyncConsent(SyncConsent consent) {
        replicas.setSyncConsent(consent);
    }

    /** Null outside durable mode. */
    public @Nullable SyncPolicy syncPolicy() {
        return replicas.syncPolicy();
    }

    public ServerCard ownCard() {
        return replicas.syncConsent().ownCard();
    }

    public FieldExpiryCheck fieldExpiry() {
        return replicas.fieldExpiry();
    }

    public MasterRecovery recovery() {
        return recovery;
    }

    /** Has a replica that waits between two attempts, or has stopped at a command, try again now. */
    public void retryNow() {
        if (upstream != null) {
            upstream.retryNow();
        }
    }

    /** The last durable acknowledgement of each replica that has sent one. */
    public List<DurableAck> durableAcks() {
        return replicas.durableAcks();
    }

    public List<MemberLink> memberLinks() {
        return replicas.all().stream()
                .map(ConnectedReplica::asMember)
                .filter(Objects::nonNull)
                .toList();
    }

    public void disconnect(Address replica) {
        replicas.all().stream()
                .filter(linked -> linked.status().address().equals(replica))
                .forEach(ConnectedReplica::disconnect);
    }

    /** Sends the master a durable acknowledgement, if it differs from the last one. */
    public void sendDurableAck() {
        if (upstream != null && upstream.phase() instanceof FollowingPhase following) {
            following.sendDurableAckIfNew();
        }
    }

    /**
     * Restarts the handshake: a replica drops its link, and a master drops those of its durable replicas that are not in
     * a full sync.
     */
    public void relink(String reason) {
        if (upstream != null) {
            upstream.onLinkProven();
            upstream.retry(reason);
        } else {
            replicas.all().stream()
                    .filter(replica -> replica.isOnline() && replica.asMember() != null)
                    .forEach(ConnectedReplica::disconnect);
        }
    }

    /** The data no longer follows from the history, so nobody may continue from it. */
    public void disownHistory() {
        history.rename(Mandate.UNKNOWN);
    }

    /** Frees the backlog of a node that has ended. */
    public void releaseMemory() {
        history.buffer().restartAt(history.offset());
    }

    ConnectedReplicas connected() {
        return replicas;
    }

    void becomeReplicaOf(Address master, RoleCause cause) {
        recovery.stop();
        Upstream previous = upstream;
        if (previous != null) {
            previous.stop();
        } else {
            LOG.info("Before turning into a replica, using my own master parameters to synthesize a cached master: "
                    + "I may be able to synchronize with the new master with just a partial transfer.");
        }
        upstream = new Upstream(environment, master, cause, replicas, failover);
        upstream.start(previous == null || previous.hasPosition(), previous == null ? 0 : previous.downSinceMillis());
        environment.node().onRoleChanged(cause);
        // Whoever waits for a change of role should not have to wait for the next tick.
        environment.clock().schedule(0, waiters::wakeSatisfied);
    }

    /** More of the stream is on the local disk, which a client may be waiting for. */
    public void onFsync() {
        waiters.wakeSatisfied();
    }

    void becomeMaster(RoleCause cause) {
        if (upstream == null) {
            return;
        }
        upstream.stop();
        upstream = null;
        String oldId = history.id();
        history.beginToLead();
        LOG.warn(
                "Setting secondary replication ID to {}, valid up to offset: {}. New replication ID is {}",
                oldId,
                history.offset() + 1,
                history.id());
        // They learn the new id by asking again.
        replicas.disconnectAll();
        hadReplicasMillis = environment.now();
        environment.node().onRoleChanged(cause);
    }

    /** One request serves all who ask in this turn, and it never lands inside a transaction. */
    @SuppressWarnings("ReferenceEquality") // NOTHING is a marker.
    public void requestAcknowledgements() {
        if (ackRequest == Cancellable.NOTHING) {
            ackRequest = environment.clock().schedule(0, () -> {
                ackRequest = Cancellable.NOTHING;
                appendOwn(GETACK);
            });
        }
    }

    private void appendOwn(Bytes command) {
        if (recordsWrites() && !replicas.all().isEmpty()) {
            history.buffer().write(command);
            flush();
        }
    }

    private void onAcknowledged() {
        waiters.wakeSatisfied();
        failover.onAcknowledged();
    }

    private void tick() {
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
        if (upstream != null) {
            upstream.phase().onTick();
        } else if (recovery.isUnderWay()) {
            recovery.onTick();
        } else {
            keeper.announceIfDue();
        }
        if (environment.now() - secondBeganMillis >= 1000) {
            secondBeganMillis = environment.now();
            replicas.all().forEach(ConnectedReplica::everySecond);
            expireBacklog();
        }
        pingIfDue();
        replicas.startSnapshotIfDue();
        flush();
        waiters.wakeSatisfied();
    }

    private void pingIfDue() {
        ReplicationSettings settings = environment.settings();
        // A pause is often a handover, where a PING that the new master has missed would cost a full sync.
        long periodMillis = environment.node().writesArePaused()
                ? Math.max(settings.pingPeriodMillis(), settings.timeoutMillis() / 2)
                : settings.pingPeriodMillis();
        if (replicas.all().isEmpty()) {
            pingedMillis = environment.now();
        } else if (environment.now() - pingedMillis >= periodMillis) {
            pingedMillis = environment.now();
            appendOwn(PING);
        }
    }

    private void expireBacklog() {
        long ttlMillis = environment.settings().backlogTtlMillis();
        if (!recordsWrites() || !replicas.all().isEmpty() || syncPolicy() != null || keeper.isInGroup()) {
            hadReplicasMillis = environment.now();
        } else if (ttlMillis > 0 && environment.now() - hadReplicasMillis > ttlMillis) {
            history.stopRecording();
            LOG.info("Replication backlog freed after {} seconds without connected replicas.", ttlMillis / 1000);
        }
    }
}
