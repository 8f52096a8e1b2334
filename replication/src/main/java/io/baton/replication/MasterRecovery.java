package io.baton.replication;

import io.baton.protocol.Address;
import io.baton.protocol.peer.DataHistory;
import org.jspecify.annotations.Nullable;

/** Replication the other way round: a master copies one of its replicas, once, and stays a master. */
public final class MasterRecovery {
    private final ReplicationEnvironment environment;
    private final ConnectedReplicas replicas;
    private final CoordinatedFailover failover;
    private @Nullable Upstream source;
    private String ownId = "";

    MasterRecovery(ReplicationEnvironment environment, ConnectedReplicas replicas, CoordinatedFailover failover) {
        this.environment = environment;
        this.replicas = replicas;
        this.failover = failover;
    }

    /** Makes this master's data that of the replica, which stands at this place. Writes must be held until it is done. */
    public void begin(Address replica, DataHistory place, Runnable done) {
        stop();
        ownId = replicas.history().id();
        source = Upstream.forRecovery(environment, replica, replicas, failover, new Upstream.Recovery(place, () -> {
            stop();
            done.run();
        }));
        source.start(replicas.history().isRecording(), 0);
    }

    /** Whether that replica's snapshot is on its way. */
    public boolean isReceiving() {
        return source != null && source.phase() instanceof FullSyncPhase;
    }

    /** What has been copied so far stays, under a timeline of this master's own. */
    public void stop() {
        if (source != null) {
            source.stop();
            source = null;
            if (!replicas.history().id().equals(ownId)) {
                replicas.history().beginToLead();
            }
        }
    }

    boolean isUnderWay() {
        return source != null;
    }

    void onTick() {
        if (source != null) {
            source.phase().onTick();
        }
    }
}
