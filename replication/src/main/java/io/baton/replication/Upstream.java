package io.baton.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.ServerCard;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A replica's relation to one master, across reconnections. It passes each event to the current phase. */
final class Upstream implements Link.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(Upstream.class);
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LONGEST_RETRY_MILLIS = 1000;

    /** What a master wants of its replica: the data at this place, and no other. */
    record Recovery(DataHistory place, Runnable done) {}

    private final ReplicationEnvironment environment;
    private final Address master;
    private final ConnectedReplicas replicas;
    private final CoordinatedFailover failover;
    private UpstreamPhase phase = new UpstreamPhase.Idle(Cancellable.NOTHING);
    private RoleCause cause;
    private @Nullable Recovery recovery;
    private SyncConsent.@Nullable Refuse refusal;
    private long refusingSinceMillis;
    private boolean isHalted;
    private boolean isByOrder;
    private boolean hasPosition;
    private long heardMillis;
    private long downSinceMillis;
    private long retryMillis;

    Upstream(
            ReplicationEnvironment environment,
            Address master,
            RoleCause cause,
            ConnectedReplicas replicas,
            CoordinatedFailover failover) {
        this.environment = environment;
        this.master = master;
        this.replicas = replicas;
        this.failover = failover;
        this.cause = cause;
        this.isByOrder = cause == RoleCause.OPERATOR;
    }

    /** The other way round: a master copies its replica once. */
    static Upstream forRecovery(
            ReplicationEnvironment environment,
            Address replica,
            ConnectedReplicas replicas,
            CoordinatedFailover failover,
            Recovery recovery) {
        var upstream = new Upstream(environment, replica, RoleCause.GUARD, replicas, failover);
        upstream.recovery = recovery;
        return upstream;
    }

    /** {@code isPlaced} tells whether the data has a place in some history, which is then worth offering. */
    void start(boolean isPlaced, long linkDownSinceMillis) {
        hasPosition = isPlaced;
        downSinceMillis = linkDownSinceMillis;
        dial();
    }

    void stop() {
        onLinkDown();
        phase.abandon();
        phase = new UpstreamPhase.Idle(Cancellable.NOTHING);
    }

    ReplicationEnvironment environment() {
        return environment;
    }

    Address master() {
        return master;
    }

    History history() {
        return replicas.history();
    }

    ConnectedReplicas replicas() {
        return replicas;
    }

    CoordinatedFailover failover() {
        return failover;
    }

    UpstreamPhase phase() {
        return phase;
    }

    boolean isUp() {
        return phase instanceof FollowingPhase;
    }

    boolean hasPosition() {
        return hasPosition;
    }

    boolean canContinue() {
        // What a replica holds past its offset is in no stream.
        return hasPosition
                && history().isExact()
                && (recovery == null || recovery.place().isExact());
    }

    /** A replica that refuses asks again every second, which would fill the log. */
    Level logLevel() {
        return refusal == null ? Level.INFO : Level.DEBUG;
    }

    boolean isRecovery() {
        return recovery != null;
    }

    /** Whether this master has saved the writes that the copy will cost it. */
    boolean isReadyToRecover() {
        return replicas.syncConsent()
                .hasSavedWritesBeyond(requireNonNull(recovery).place(), master);
    }

    /** Whether this server may take the stream or a snapshot of this history; the offset is that of the snapshot, or -1. */
    boolean mayTake(String historyId, long snapshotOffset) {
        SyncPolicy syncPolicy = replicas.syncPolicy();
        if (recovery != null) {
            return historyId.equals(recovery.place().id())
                    && (snapshotOffset < 0 || snapshotOffset == recovery.place().offset());
        }
        return syncPolicy == null
                || (syncPolicy.mayFollow(historyId) && (snapshotOffset < 0 || syncPolicy.mayLoad(snapshotOffset)));
    }

    /** Ends a recovery that has reached its place, and returns whether it has. */
    boolean endsRecovery() {
        if (recovery == null || history().offset() < recovery.place().offset()) {
            return false;
        }
        recovery.done().run();
        return true;
    }

    /** Whether it has stopped at a command that it cannot apply. */
    boolean isHalted() {
        return isHalted;
    }

    /** Whether an operator's order is about to replace its data, or has done so. Its own replicas then follow too. */
    boolean isByOrder() {
        return isUp() ? isByOrder : cause == RoleCause.OPERATOR;
    }

    SyncConsent.@Nullable Refuse refusal() {
        return refusal;
    }

    /** Asks the guards about the master that has answered, and remembers a refusal. */
    SyncConsent.Verdict judge(ServerCard card) {
        SyncPolicy syncPolicy = replicas.syncPolicy();
        long now = environment.now();
        refusingSinceMillis = refusal == null ? now : refusingSinceMillis;
        SyncConsent.Verdict verdict = replicas.syncConsent()
                .judge(new SyncConsent.Offer(
                        master,
                        card,
                        cause,
                        syncPolicy != null && syncPolicy.followsElectedMaster(),
                        now - refusingSinceMillis,
                        downSinceMillis == 0 ? Long.MAX_VALUE : now - downSinceMillis));
        if (verdict instanceof SyncConsent.Refuse refused) {
            if (refusal == null || !refusal.reason().equals(refused.reason())) {
                LOG.warn("Not syncing with MASTER {}: {}", master, refused.reason());
            }
            refusal = refused;
        }
        return verdict;
    }

    /** REPLICAOF has named this master again, which is how an operator overrules a refusal. */
    void onOrderRepeated(RoleCause by) {
        if (isUp() || (cause == RoleCause.OPERATOR && by != RoleCause.OPERATOR)) {
            return;
        }
        cause = by;
        if (by == RoleCause.OPERATOR) {
            isByOrder = true;
            refusal = null;
            retryNow();
        }
    }

    /** Drops the link and dials no more, since the master would only send the same again. */
    void halt(String reason) {
        LOG.warn("Stopped following MASTER {}: {}", master, reason);
        stop();
        isHalted = true;
        refusal = new SyncConsent.Refuse(reason, false);
    }

    long heardMillis() {
        return heardMillis;
    }

    /** Zero if the link has never been up. */
    long downSinceMillis() {
        return downSinceMillis;
    }

    /** Restarts the timeout, for a phase that has itself kept the master waiting. */
    void excuseSilence() {
        heardMillis = environment.now();
    }

    boolean masterIsSilent() {
        return environment.hasTimedOut(heardMillis);
    }

    /** Moves on, handing the next phase the bytes that the last one did not use. */
    void enter(UpstreamPhase next, Bytes unused) {
        phase = next;
        next.onData(unused);
    }

    /** The master goes on from the place that this node offered, perhaps under a new id. */
    void onContinued(DataHistory offered, String id) {
        onInSync();
        if (offered.offset() != history().offset()
                || !offered.id().equals(history().id())) {
            history().restartAt(offered);
            replicas.disconnectAll();
        }
        if (!id.equals(history().id())) {
            LOG.warn("Master replication ID changed to {}", id);
            history().forkAs(id);
            // They learn the id by asking again.
            replicas.disconnectAll();
        }
    }

    void onDataReplaced(DataHistory loaded) {
        onInSync();
        replicas.disconnectAll();
        history().restartAt(loaded);
        hasPosition = true;
        SyncPolicy syncPolicy = replicas.syncPolicy();
        if (syncPolicy != null) {
            syncPolicy.onDataReplaced();
        }
    }

    /** Makes the next sync a full one, because asking for the same bytes would only fail again. */
    void distrustPosition() {
        history().loseExactPlace();
    }

    /** Resets the delay between attempts, so that a link which has worked is dialed again at once. */
    void onLinkProven() {
        retryMillis = 0;
    }

    /** Logs why the link is given up, and tries again soon. */
    void retry(String problem) {
        LOG.warn("{}", problem);
        retry();
    }

    void retry() {
        onLinkDown();
        phase.abandon();
        phase = new UpstreamPhase.Idle(environment.clock().schedule(retryMillis, this::dial));
        retryMillis = Math.min(LONGEST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryMillis));
    }

    void retryNow() {
        if (isHalted) {
            isHalted = false;
            refusal = null;
        }
        if (phase instanceof UpstreamPhase.Idle) {
            phase.abandon();
            dial();
        }
    }

    /** The master has sent so many bytes, in any phase. */
    void onInput(int byteCount) {
        heardMillis = environment.now();
        replicas.counters().inputBytes += byteCount;
    }

    @Override
    public void onData(Bytes data) {
        onInput(data.length());
        phase.onData(data);
    }

    @Override
    public void onClosed(String reason) {
        phase.onClosed(reason);
    }

    /** An order holds for one sync. It says nothing for a master that later restarts empty. */
    private void onInSync() {
        cause = RoleCause.GUARD;
        refusal = null;
        if (replicas.syncPolicy() != null) {
            // Each election ends the link, and writes wait until it is back.
            retryMillis = Math.min(retryMillis, FIRST_RETRY_MILLIS);
        }
    }

    private void onLinkDown() {
        if (isUp()) {
            downSinceMillis = environment.now();
        }
    }

    private void dial() {
        LOG.atLevel(logLevel()).log("Connecting to MASTER {}", master);
        phase = new HandshakePhase(this);
    }
}
