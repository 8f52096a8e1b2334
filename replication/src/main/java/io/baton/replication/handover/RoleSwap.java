package io.baton.replication.handover;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands over without a sentinel, as the {@code FAILOVER} command does. If a replica does not take over, another is tried. */
final class RoleSwap {
    private static final Logger LOG = LoggerFactory.getLogger(RoleSwap.class);

    private static final long ATTEMPT_MILLIS = 2_000;

    private final Clock clock;
    private final Replication replication;
    private final Successors successors;
    private final Set<Address> tried = new HashSet<>();
    private long attemptEndsMillis;

    RoleSwap(Clock clock, Replication replication, Successors successors) {
        this.clock = clock;
        this.replication = replication;
        this.successors = successors;
    }

    boolean hasBegun() {
        return !tried.isEmpty();
    }

    /** Tries the best replica that has not been tried. Only its own report shows that its priority is not 0. */
    void tryNext() {
        successors.complete().stream()
                .filter(candidate -> candidate.priority().isPresent())
                .map(Successors.Candidate::address)
                .filter(address -> !tried.contains(address))
                .findFirst()
                .ifPresent(this::swapWith);
    }

    void abortIfOverdue() {
        if (clock.monotonicMillis() >= attemptEndsMillis) {
            abort();
        }
    }

    void abort() {
        if (hasBegun() && replication.isFailingOver()) {
            replication.abortFailover();
        }
    }

    private void swapWith(Address replica) {
        tried.add(replica);
        attemptEndsMillis = clock.monotonicMillis() + ATTEMPT_MILLIS;
        try {
            replication.failOver(replica, 0, false);
        } catch (RefusedException refused) {
            LOG.warn("Replica {} cannot take over: {}", replica, refused.getMessage());
        }
    }
}
