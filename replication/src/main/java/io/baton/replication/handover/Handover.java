package io.baton.replication.handover;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.resp.ErrorCode;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Words;
import io.baton.replication.PeerCommands;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Guards;
import java.util.ArrayDeque;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has a replica promoted in place of a master that is about to exit, while the master's writes are held. */
public final class Handover {
    private static final Logger LOG = LoggerFactory.getLogger(Handover.class);

    /** One stuck replica should not lengthen the outage by more than this. */
    private static final long STRAGGLER_MILLIS = 1000;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Guards guards;
    private final String group;
    private final Cancellable waiting;
    private final ArrayDeque<Address> sentinels;
    private final long lastWriteOffset;
    private final long beganMillis;
    private Cancellable step;
    private boolean askedSentinel;
    private boolean unaided;

    /** Begins the handover; {@code done} runs once a replica has been promoted. The caller bounds the wait. */
    public Handover(ReplicationEnvironment environment, Replication replication, Guards guards, Runnable done) {
        this.environment = environment;
        this.replication = replication;
        this.guards = guards;
        this.group = guards.groupName();
        this.sentinels = new ArrayDeque<>(guards.sentinelAddresses());
        this.lastWriteOffset = replication.offset();
        this.beganMillis = environment.clock().monotonicMillis();
        guards.beginHandoverHold();
        this.step = replication.await(this::replicasHaveCaughtUp, this::askNextSentinel);
        this.waiting = replication.await(() -> !replication.isMaster() && !replication.isFailingOver(), () -> {
            LOG.info("A new master has taken over.");
            step.cancel();
            done.run();
        });
    }

    /** Whether there is anyone to hand over to. */
    public static boolean isPossible(Replication replication) {
        return replication.isMaster() && replication.replicas().stream().anyMatch(ReplicaStatus::isOnline);
    }

    /** Call when the wait is over, or when the server will not exit after all. */
    public void cancel() {
        waiting.cancel();
        step.cancel();
        if (unaided && replication.isFailingOver()) {
            replication.abortFailover();
        }
        if (replication.isMaster()) {
            LOG.warn("The handover has ended without a new master.");
        }
        guards.endHandoverHold(askedSentinel);
    }

    private boolean replicasHaveCaughtUp() {
        long online =
                replication.replicas().stream().filter(ReplicaStatus::isOnline).count();
        boolean waitedEnough = environment.clock().monotonicMillis() - beganMillis >= STRAGGLER_MILLIS;
        int caughtUp = replication.countAcknowledged(lastWriteOffset, false);
        return caughtUp > 0 && (caughtUp == online || waitedEnough);
    }

    private void askNextSentinel() {

        Address sentinel = sentinels.poll();
        if (sentinel == null) {
            failOverUnaided();
            return;
        }
        askedSentinel = true;
        LOG.info("Asking sentinel {} to fail over '{}' before shutting down.", sentinel, group);
        step = PeerCommands.ask(environment, sentinel, List.of("SENTINEL", "FAILOVER", group), result -> {
            Reply.Failure error = result.error();
            boolean isUnderWay = error != null && error.code() == ErrorCode.INPROG;
            String failure = PeerCommands.describeFailure(result);
            if (failure != null && !isUnderWay) {
                LOG.warn("Sentinel {} did not start a failover: {}", sentinel, Words.quote(Bytes.of(failure)));
                askNextSentinel();
            }
        });
    }

    private void failOverUnaided() {
        try {
            replication.failOver(null, 0, false);
            unaided = true;
        } catch (RefusedException refused) {
            LOG.warn("No replica can take over: {}", refused.getMessage());
        }
    }
}
