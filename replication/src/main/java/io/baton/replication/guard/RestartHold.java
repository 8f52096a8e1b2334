package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.ReplicaPoll.Finding;
import java.util.List;

/** Holds writes after a watched server has started as a master, because it may have been replaced or have lost data. */
final class RestartHold implements WriteHold {

    private final StartupData startupData;
    private final ReplicaPoll replicaPoll;

    RestartHold(
            ReplicationEnvironment environment,
            Replication replication,
            StartupData startupData,
            List<Address> formerReplicas,
            Runnable onChange) {

        this.startupData = startupData;
        this.replicaPoll = new ReplicaPoll(environment, replication, startupData, onChange);
        formerReplicas.forEach(replicaPoll::include);
    }

    boolean isBehind() {
        return !replicaPoll.ofThoseAhead().isEmpty();
    }

    /** A sync would overwrite the replica's data, so it waits until that is known to lose nothing. */
    boolean admitsSync(Address replica, String id, long offset) {
        if (!startupData.mayBeBehind()) {
            return true;
        }
        boolean isTool = replica.port() <= 0 || replica.port() > 65_535;
        boolean harmless = isTool || replicaPoll.onPsync(replica, id, offset) == Finding.HARMLESS;
        return harmless && !isBehind() && !replicaPoll.found(Finding.UNASKED);
    }

    @Override
    public String name() {
        return isBehind() ? "behind" : "restarted";
    }

    @Override
    public Assessment review(boolean confirmed) {
        if (isBehind()) {
            // Sentinels may reach a replica that this server cannot, so while they are heard its data may still exist.
            boolean mayStillExist = replicaPoll.ofThoseAhead().stream()
                    .anyMatch(latest -> latest == Finding.UNREACHABLE ? confirmed : latest != Finding.NOT_RUNNING);
            return mayStillExist ? Assessment.CONTESTED : Assessment.UNDECIDED;
        }
        if (replicaPoll.found(Finding.ELSEWHERE)) {
            return confirmed ? Assessment.UNDECIDED : Assessment.CONTESTED;
        }
        // The more there is to lose, the longer a missing replica is waited for.
        boolean awaited = (startupData.mayBeBehind()
                        && replicaPoll.found(Finding.UNASKED, Finding.NOT_REPORTING, Finding.UNREACHABLE))
                || (startupData.empty() && replicaPoll.found(Finding.NOT_RUNNING));
        return confirmed && !awaited ? Assessment.CLEARED : Assessment.UNDECIDED;
    }

    @Override
    public void stop() {
        replicaPoll.stop();
    }
}
