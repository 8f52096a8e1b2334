package io.baton.server.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Guards;
import io.baton.replication.handover.Handover;
import io.baton.server.node.Extensions;
import io.baton.server.node.Shutdown;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a shutdown wait until the replicas have all writes and, if asked, until one of them is the master. */
final class ShutdownCatchUp {
    private static final Logger LOG = LoggerFactory.getLogger(ShutdownCatchUp.class);

    private final Replication replication;
    private final ShutdownHandover handover;
    /** The offset that the replicas must reach. It is not set if the shutdown does not wait. */
    private long lastWriteOffset = Long.MAX_VALUE;

    ShutdownCatchUp(
            ReplicationContext server, ReplicationEnvironment environment, Replication replication, Guards guards) {
        this.replication = replication;
        handover = new ShutdownHandover(server, environment, replication, guards);
    }

    void install(Extensions node) {
        handover.install(node);
        node.beforeShutdown(this::prepare);
        node.atShutdown(flags -> {
            reportLag();
            return true;
        });
    }

    private Cancellable prepare(Set<Shutdown.Flag> flags, Runnable ready) {
        lastWriteOffset = replication.offset();
        if (flags.contains(Shutdown.Flag.FAILOVER) && Handover.isPossible(replication)) {
            return handover.begin(ready);
        }
        if (allHaveCaughtUp()) {
            ready.run();
            return Cancellable.NOTHING;
        }
        LOG.info("Waiting for replicas before shutting down.");
        return replication.await(this::allHaveCaughtUp, ready);
    }

    private boolean allHaveCaughtUp() {
        return replication.countAcknowledged(lastWriteOffset, false)
                == replication.replicas().size();
    }

    private void reportLag() {
        long offset = Math.min(lastWriteOffset, replication.offset());
        lastWriteOffset = Long.MAX_VALUE;
        List<ReplicaStatus> replicas = replication.replicas();
        for (ReplicaStatus replica : replicas) {
            if (!replica.isOnline() || replica.acknowledgedOffset() < offset) {
                LOG.warn(
                        "Lagging replica {} reported offset {} behind master, lag={}, state={}.",
                        replica.address(),
                        offset - replica.acknowledgedOffset(),
                        replica.lagSeconds(),
                        replica.state());
            }
        }
        if (!replicas.isEmpty()) {
            int inSync = replication.countAcknowledged(offset, false);
            LOG.info("{} of {} replicas are in sync when shutting down.", inSync, replicas.size());
        }
    }
}
