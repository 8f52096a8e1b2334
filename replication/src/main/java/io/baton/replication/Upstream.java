package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A replica's tie to its master, through any number of links. It passes what happens to the current phase. */
final class Upstream implements Link.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(Upstream.class);
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LONGEST_RETRY_MILLIS = 1000;

    private final ReplicationEnvironment environment;
    private final Address master;
    private final Replicas replicas;
    private final CoordinatedFailover failover;
    private UpstreamPhase phase = new UpstreamPhase.Idle(Cancellable.NOTHING);
    private boolean canContinue;
    private long heardMillis;
    private long downSinceMillis;
    private long retryMillis;

    Upstream(ReplicationEnvironment environment, Address master, Replicas replicas, CoordinatedFailover failover) {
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

    Replicas replicas() {
        return replicas;
    }

    CoordinatedFailover failover() {
        return failover;
    }

    UpstreamPhase phase() {
        return phase;
    }

    boolean isUp() {
        return phase instanceof Following;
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
        SyncPolicy oversight = replicas.oversight();
        if (oversight != null) {
            oversight.onDataReplaced();
        }
    }

    /** Asking for the same bytes again would only fail again. */
    void distrustPosition() {
        canContinue = false;
    }

    /** A link that has worked for a while earns an immediate retry. */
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

    @Override
    public void onData(Bytes data) {
        heardMillis = environment.now();
        replicas.counters().inputBytes += data.length();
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
        Dialer.Listener outcome = new Dialer.Listener() {
            @Override
            public void onConnected(Link link) {
                LOG.info("MASTER <-> REPLICA sync started");
                excuseSilence();
                link.listen(Upstream.this);
                phase = Handshaking.begin(Upstream.this, link);
            }

            @Override
            public void onFailed(Dialer.Failure failure, String reason) {
                retry(
                        switch (failure) {
                            case TIMED_OUT -> "Timeout connecting to the MASTER...";
                            case UNRESOLVED -> "Unable to connect to MASTER: " + reason;
                            case REFUSED, OTHER -> "Error condition on socket for SYNC: " + reason;
                        });
            }
        };
        long timeoutMillis = environment.settings().timeoutMillis();
        phase = new UpstreamPhase.Dialing(environment.dialer().dial(master, timeoutMillis, outcome));
    }
}
