package io.baton.server.replication;

import io.baton.replication.Replication;
import io.baton.replication.guard.Guards;
import io.baton.server.command.Call;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import org.jspecify.annotations.Nullable;

/** Refuses commands because of the server's role, the state of its links, or a guard's doubt. */
final class RoleGates {
    static final String READ_ONLY = "READONLY You can't write against a read only replica.";

    private static final String BEHIND =
            "FENCED This master restarted with less data than a replica has, and waits for a failover.";
    private static final String IN_DOUBT = "FENCED This server cannot confirm that it is still the master.";

    private final Replication replication;
    private final Guards guards;

    private final Setting<Boolean> readOnly;
    private final Setting<Boolean> serveStaleData;

    RoleGates(Config config, Replication replication, Guards guards) {
        this.replication = replication;
        this.guards = guards;
        readOnly = config.setting(ReplicationOptions.READ_ONLY);
        serveStaleData = config.setting(ReplicationOptions.SERVE_STALE_DATA);
    }

    /** A write that a guard only holds passes here, and then waits in the guard's pause. */
    @Nullable
    String refuseForRole(Call call) {
        if (!call.has(CommandFlag.WRITE)) {
            if (call.has(CommandFlag.MAY_REPLICATE)
                    && call.command().docs().group() != CommandFamily.PUBSUB
                    && replication.isMaster()) {
                // A script cannot be held once it runs, so a stall must begin the hold before it starts.
                guards.judgeWrite();
            }
            return guards.isBehind() && call.has(CommandFlag.HEALTH_CHECK) ? BEHIND : null;
        }
        if (!replication.isMaster()) {
            return readOnly.get() ? READ_ONLY : null;
        }
        return switch (guards.judgeWrite()) {
            case REFUSE -> guards.isBehind() ? BEHIND : IN_DOUBT;
            case HOLD -> null;
            case ALLOW -> replication.hasEnoughReplicas() ? null : "NOREPLICAS Not enough good replicas to write.";
        };
    }

    @Nullable
    String refuseIfStale(Call call) {
        return replication.isStale() && !serveStaleData.get() && !call.has(CommandFlag.STALE)
                ? "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'."
                : null;
    }
}
