package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import io.baton.replication.SyncPolicy;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/**
 * Holds writes after a watched master has stalled, because it may have missed a failover. If all its replicas still
 * follow it, there was none.
 */
final class StallHold implements WriteHold {
    private final Replication replication;
    private final Set<Address> replicas;
    private final BooleanSupplier failoverSuspected;
    private final long markOffset;
    private final Cancellable waiting;

    StallHold(Replication replication, Set<Address> replicas, BooleanSupplier failoverSuspected, Runnable onChange) {
        this.replication = replication;
        this.replicas = Set.copyOf(replicas);
        this.failoverSuspected = failoverSuspected;
        long before = replication.offset();
        long marked = replication.markStream();
        this.markOffset = Math.max(marked, before + 1);
        this.waiting = replication.await(this::allReplicasAnswered, onChange);
    }

    @Override
    public String name() {
        return "stalled";
    }

    @Override
    public Assessment review(boolean confirmed) {
        SyncPolicy durable = replication.syncPolicy();
        boolean proven = confirmed
                || (durable != null && durable.committedOffset() >= markOffset)
                || (allReplicasAnswered() && !failoverSuspected.getAsBoolean());
        return proven ? Assessment.CLEARED : Assessment.UNDECIDED;
    }

    @Override
    public void stop() {
        waiting.cancel();
    }

    private boolean allReplicasAnswered() {
        return replication.replicas().stream()
                .filter(replica -> replica.acknowledgedOffset() >= markOffset)
                .map(ReplicaStatus::address)
                .collect(Collectors.toSet())
                .containsAll(replicas);
    }
}
