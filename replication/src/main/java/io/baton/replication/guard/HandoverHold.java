package io.baton.replication.guard;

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
import java.util.ArrayDeque;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds writes while a master that is about to exit lets its replicas catch up and has one of them promoted. */
final class HandoverHold implements WriteHold {
    private static final Logger LOG = LoggerFactory.getLogger(HandoverHold.class);

    /** One stuck replica should not lengthen the outage by more than this. */
    private static final long STRAGGLER_MILLIS = 1000;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final String group;
    private final ArrayDeque<Address> sentinels;
    private final long lastWriteOffset;
    private final long beganMillis;
    private Cancellable step;
    private boolean askedSentinel;
    private boolean unaided;

    HandoverHold(ReplicationEnvironment environment, Replication replication, String group, List<Address> sentinels) {
        this.environment = environment;
        this.replication = replication;
        this.group = group;
        this.sentinels = new ArrayDeque<>(sentinels);
        this.lastWriteOffset = replication.offset();
        this.beganMillis = environment.clock().monotonicMillis();
        this.step = replication.await(this::replicasHaveCaughtUp, this::askNextSentinel);
    }

    /** Once a sentinel has been asked, a promotion may follow even if the handover is called off. */
    boolean hasAskedSentinel() {
        return askedSentinel;
    }

    void callOff() {
        if (unaided && replication.isFailingOver()) {
            replication.abortFailover();
        }
    }

    @Override
    public String name() {
        return "handover";
    }

    @Override
    public Assessment review(boolean confirmed) {
        return Assessment.CONTESTED;
    }

    @Override
    public void stop() {
        step.cancel();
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
