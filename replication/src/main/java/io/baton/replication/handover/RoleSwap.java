package io.baton.replication.handover;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.replication.PeerCommands;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands over without a sentinel, as the {@code FAILOVER} command does, and points the other replicas at the new master.
 * If a replica does not take over, another is tried.
 */
final class RoleSwap {
    private static final Logger LOG = LoggerFactory.getLogger(RoleSwap.class);

    private static final long ATTEMPT_MILLIS = 2_000;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Successors successors;
    private final Set<Address> tried = new HashSet<>();
    private final Map<Address, Cancellable> redirections = new HashMap<>();
    private long attemptEndsMillis;
    private boolean hasRedirected;

    RoleSwap(ReplicationEnvironment environment, Replication replication, Successors successors) {
        this.environment = environment;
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
        if (environment.clock().monotonicMillis() >= attemptEndsMillis) {
            abort();
        }
    }

    /** Tells the other replicas, once, to follow the new master. Returns whether each has answered or failed to. */
    boolean redirectOthersTo(Address master) {
        if (!hasRedirected) {
            hasRedirected = true;
            successors.addresses().stream()
                    .filter(replica -> !replica.equals(master))
                    .forEach(replica -> redirect(replica, master));
        }
        return redirections.isEmpty();
    }

    void stop() {
        redirections.values().forEach(Cancellable::cancel);
        abort();
    }

    private void redirect(Address replica, Address master) {
        List<String> command = List.of("REPLICAOF", master.host(), Integer.toString(master.port()));
        redirections.put(replica, PeerCommands.ask(environment, replica, command, result -> {
            redirections.remove(replica);
            String failure = PeerCommands.describeFailure(result);
            if (failure != null) {
                LOG.warn(
                        "Replica {} could not be pointed at the new master: {}",
                        replica,
                        Words.quote(Bytes.of(failure)));
            }
        }));
    }

    private void abort() {
        if (hasBegun() && replication.isFailingOver()) {
            replication.abortFailover();
        }
    }

    private void swapWith(Address replica) {
        tried.add(replica);
        attemptEndsMillis = environment.clock().monotonicMillis() + ATTEMPT_MILLIS;
        try {
            replication.failOver(replica, 0, false);
        } catch (RefusedException refused) {
            LOG.warn("Replica {} cannot take over: {}", replica, refused.getMessage());
        }
    }
}
