package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.ReplicaPoll.Finding;
import java.util.List;

/** A watched server has started as a master. It may have been replaced meanwhile, or have lost data. */
final class Restarted implements Fence {

    private final Origin origin;
    private final ReplicaPoll census;

    Restarted(
            ReplicationEnvironment environment,
            Replication replication,
            Origin origin,
            List<Address> formerReplicas,
            Runnable onChange) {

        this.origin = origin;
        this.census = new ReplicaPoll(environment, replication, origin, onChange);
        formerReplicas.forEach(census::include);
    }

    boolean isBehind() {
        return !census.ofThoseAhead().isEmpty();
    }

    /** A sync would overwrite the replica's data, so it waits until that is known to lose nothing. */
    boolean admitsSync(Address replica, String id, long offset) {
        if (!origin.mayBeBehind()) {
            return true;
        }
        boolean isTool = replica.port() <= 0 || replica.port() > 65_535;
        boolean harmless = isTool || census.onPsync(replica, id, offset) == Finding.HARMLESS;
        return harmless && !isBehind() && !census.found(Finding.UNASKED);
    }

    @Override
    public String name() {
        return isBehind() ? "behind" : "restarted";
    }

    @Override
    public Outlook review(boolean confirmed) {
        if (isBehind()) {
            // Sentinels may reach a replica that this server cannot, so their presence keeps hope alive.
            boolean mayStillExist = census.ofThoseAhead().stream()
                    .anyMatch(latest -> latest == Finding.UNREACHABLE ? confirmed : latest != Finding.NOT_RUNNING);
            return mayStillExist ? Outlook.CONTESTED : Outlook.UNDECIDED;
        }
        if (census.found(Finding.ELSEWHERE)) {
            return confirmed ? Outlook.UNDECIDED : Outlook.CONTESTED;
        }
        // The more there is to lose, the longer a missing replica is waited for.
        boolean awaited = (origin.mayBeBehind() && census.found(Finding.UNASKED, Finding.RETICENT, Finding.UNREACHABLE))
                || (origin.empty() && census.found(Finding.NOT_RUNNING));
        return confirmed && !awaited ? Outlook.CLEARED : Outlook.UNDECIDED;
    }

    @Override
    public void dismantle() {
        census.stop();
    }
}
