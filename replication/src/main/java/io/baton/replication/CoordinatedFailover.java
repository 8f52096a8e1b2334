package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The FAILOVER command: pause writes, wait until a replica has them all, then become its replica. */
final class CoordinatedFailover {
    private static final Logger LOG = LoggerFactory.getLogger(CoordinatedFailover.class);

    private sealed interface FailoverStep {}

    private record NoFailover() implements FailoverStep {}

    /** With no target, the first replica to catch up is taken. */
    private record AwaitingTarget(@Nullable Address target, Cancellable timeout) implements FailoverStep {}

    /** This node is a replica already, and asks the target to take over with its PSYNC. */
    private record Switching(Address target) implements FailoverStep {}

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private FailoverStep phase = new NoFailover();

    CoordinatedFailover(ReplicationEnvironment environment, Replication replication) {
        this.environment = environment;
        this.replication = replication;
    }

    boolean isUnderWay() {
        return !(phase instanceof NoFailover);
    }

    boolean isSwitching() {
        return phase instanceof Switching;
    }

    /** As INFO spells it. */
    String state() {
        return isSwitching() ? "failover-in-progress" : isUnderWay() ? "waiting-for-sync" : "no-failover";
    }

    void begin(@Nullable Address target, long timeoutMillis, boolean force) {
        check(target, timeoutMillis, force);
        LOG.info("FAILOVER requested to {}.", target == null ? "any replica" : target);
        Cancellable timeout = timeoutMillis == 0
                ? Cancellable.NOTHING
                : environment.clock().schedule(timeoutMillis, () -> onTimeout(force ? target : null));
        phase = new AwaitingTarget(target, timeout);
        environment.node().pauseWrites(true);
        replication.requestAcknowledgements();
    }

    void onAcknowledged() {
        if (phase instanceof AwaitingTarget waiting) {
            replication.replicas().stream()
                    .filter(replica -> replica.isOnline() && replica.acknowledgedOffset() == replication.offset())
                    .map(ReplicaStatus::address)
                    .filter(address -> waiting.target() == null
                            ? address.port() > 0 && !replication.connected().isBarred(address)
                            : same(address, waiting.target()))
                    .findFirst()
                    .ifPresent(target -> {
                        LOG.info("Failover target {} is synced, failing over.", target);
                        waiting.timeout().cancel();
                        switchTo(target);
                    });
        }
    }

    void onTargetAccepted() {
        if (isSwitching()) {
            end();
        }
    }

    /** A target that has gone never answers, so the sentinels must be able to end the wait for it. */
    void beforeOrder(RoleCause cause) {
        if (phase instanceof Switching switching && cause == RoleCause.SENTINEL) {
            LOG.info("FAILOVER to {} ends, since the sentinels have decided.", switching.target());
            end();
        } else if (isUnderWay()) {
            throw new RefusedException("ERR REPLICAOF not allowed while failing over.");
        }
    }

    void abort(String reason) {
        if (phase instanceof AwaitingTarget waiting) {
            Object target = waiting.target() == null ? "any replica" : waiting.target();
            LOG.info("FAILOVER to {} aborted: {}", target, reason);
            waiting.timeout().cancel();
        } else if (phase instanceof Switching switching) {
            LOG.info("FAILOVER to {} aborted: {}", switching.target(), reason);
            replication.becomeMaster(RoleCause.FAILOVER);
        } else {
            throw new RefusedException("ERR No failover in progress.");
        }
        end();
    }

    private void check(@Nullable Address target, long timeoutMillis, boolean force) {
        if (isUnderWay()) {
            throw new RefusedException("ERR FAILOVER already in progress.");
        }
        if (!replication.isMaster()) {
            throw new RefusedException("ERR FAILOVER is not valid when server is a replica.");
        }
        if (replication.replicas().isEmpty()) {
            throw new RefusedException("ERR FAILOVER requires connected replicas.");
        }
        if (target == null
                && replication.replicas().stream()
                        .allMatch(replica -> replication.connected().isBarred(replica.address()))) {
            throw new RefusedException("ERR FAILOVER found only replicas with replica-priority 0. Name one with TO.");
        }
        if (force && (timeoutMillis == 0 || target == null)) {
            throw new RefusedException(
                    "ERR FAILOVER with force option requires both a timeout and target HOST and IP.");
        }
        if (target != null) {
            ReplicaStatus chosen = replication.replicas().stream()
                    .filter(replica -> same(replica.address(), target))
                    .findFirst()
                    .orElseThrow(() -> new RefusedException("ERR FAILOVER target HOST and PORT is not a replica."));
            if (!chosen.isOnline()) {
                throw new RefusedException("ERR FAILOVER target replica is not online.");
            }
        }
    }

    private void onTimeout(@Nullable Address forcedTarget) {
        if (forcedTarget == null) {
            abort("Replica never caught up before timeout");
        } else {
            LOG.info("FAILOVER to {} time out exceeded, failing over.", forcedTarget);
            switchTo(forcedTarget);
        }
    }

    private void switchTo(Address target) {
        phase = new Switching(target);
        replication.becomeReplicaOf(target, RoleCause.FAILOVER);
    }

    private void end() {
        phase = new NoFailover();
        environment.node().pauseWrites(false);
    }

    static boolean same(Address one, Address other) {
        return one.port() == other.port() && one.host().equalsIgnoreCase(other.host());
    }
}
