package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** A watched master has stalled, perhaps through a failover. If all its replicas still follow it, there was none. */
final class Woken implements Fence {
    private final Replication replication;
    private final Set<Address> replicas;
    private final BooleanSupplier failoverSuspected;
    private final long markOffset;
    private final Cancellable waiting;

    Woken(Replication replication, Set<Address> replicas, BooleanSupplier failoverSuspected, Runnable onChange) {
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
    public Outlook review(boolean confirmed) {
        boolean proven = confirmed || (allReplicasAnswered() && !failoverSuspected.getAsBoolean());
        return proven ? Outlook.CLEARED : Outlook.UNDECIDED;
    }

    @Override
    public void dismantle() {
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
