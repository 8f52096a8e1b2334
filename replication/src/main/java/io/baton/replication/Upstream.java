package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A replica's relation to one master, across reconnections. It passes each event to the current phase. */
final class Upstream implements Link.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(Upstream.class);
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LONGEST_RETRY_MILLIS = 1000;

    private final ReplicationEnvironment environment;
    private final Address master;
    private final ConnectedReplicas replicas;
    private final CoordinatedFailover failover;
    private UpstreamPhase phase = new UpstreamPhase.Idle(Cancellable.NOTHING);
    private boolean canContinue;
    private long heardMillis;
    private long downSinceMillis;
    private long retryMillis;

    Upstream(
            ReplicationEnvironment environment,
            Address master,
            ConnectedReplicas replicas,
            CoordinatedFailover failover) {
        this.environment = environment;
        this.master = master;
        this.replicas = replicas;
        this.failover = failover;
    }

    /** {@code hasPosition} tells whether the data has a place in some history, which is then worth offering. */
    void start(boolean hasPosition, long linkDownSinceMillis) {
        canContinue = hasPosition;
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

    boolean canContinue() {
        return canContinue;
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

    /** The master goes on from this node's offset, perhaps under a new id. */
    void onContinued(String id) {
        if (!id.equals(history().id())) {
            LOG.warn("Master replication ID changed to {}", id);
            history().forkAs(id);
            // They learn the id by asking again.
            replicas.disconnectAll();
        }
    }

    void onDataReplaced(StreamPosition position) {
        replicas.disconnectAll();
        history().restartAt(position);
        canContinue = true;
        SyncPolicy syncPolicy = replicas.syncPolicy();
        if (syncPolicy != null) {
            syncPolicy.onDataReplaced();
        }
    }

    /** Makes the next sync a full one, because asking for the same bytes would only fail again. */
    void distrustPosition() {
        canContinue = false;
    }

    /** Resets the delay between attempts, so that a link which has worked is dialed again at once. */
    void onLinkProven() {
        retryMillis = 0;
    }

    /** Logs why the link is given up, and tries again soon. */
    void retry(String problem) {
        LOG.warn("{}", problem);
        onLinkDown();
        phase.abandon();
        phase = new UpstreamPhase.Idle(environment.clock().schedule(retryMillis, this::dial));
        retryMillis = Math.min(LONGEST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryMillis));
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

    private void onLinkDown() {
        if (isUp()) {
            downSinceMillis = environment.now();
        }
    }

    private void dial() {
        LOG.info("Connecting to MASTER {}", master);
        phase = new HandshakePhase(this);
    }
}
