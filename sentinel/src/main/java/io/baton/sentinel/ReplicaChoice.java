package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Which replicas could be promoted, and which of them is best. */
final class ReplicaChoice {
    private static final int MAX_LAG_IN_DOWN_AFTERS = 10;
    private static final int MAX_INFO_AGE_IN_PERIODS = 3;

    /** How sure it is that a server has the master's data, surest first. */
    private enum Claim {
        /** An unfinished failover promoted it, and others already follow it. */
        FOLLOWED,
        CURRENT,
        DOUBTFUL
    }

    private final MonitoredGroup group;
    private final MonitoredServer master;

    ReplicaChoice(MonitoredGroup group) {
        this.group = group;
        master = group.master();
    }

    /** The best replica, or the one at {@code target} if that is given; null if there is no fit one. */
    @Nullable
    MonitoredServer best(@Nullable Address target) {
        if (group.servers().isDurable()) {
            return Majority.inReach(group).best(target);
        }
        MonitoredServer wanted = target == null ? null : group.servers().find(target);
        return group.replicas().stream()
                .filter(replica -> (target == null || replica == wanted) && objection(replica) == null)
                .min(Comparator.comparing(MonitoredServer::rejectedReconfiguration)
                        .thenComparing(this::claim)
                        .thenComparingLong(MonitoredServer::priority)
                        .thenComparingLong(replica -> -offset(replica))
                        .thenComparing(replica -> !isPromoted(replica))
                        .thenComparing(MonitoredServer::runId, String.CASE_INSENSITIVE_ORDER))
                .orElse(null);
    }

    boolean isBestAlreadyPromoted() {
        MonitoredServer best = best(null);
        return best != null && isPromoted(best);
    }

    /** Why the replica cannot be promoted, or null if it can. */
    @Nullable
    String objection(MonitoredServer replica) {
        if (group.servers().isDurable()) {
            return Majority.inReach(group).objection(replica);
        }
        ServerInfo info = replica.liveInfo();
        long now = group.alarm().now();
        long maxInfoAge = MAX_INFO_AGE_IN_PERIODS * group.services().periods().of(Period.INFO_PERIOD);
        if (replica.isDown() || !replica.probe().isResponsive()) {
            return "it does not answer";
        }
        if (info == null || now - replica.infoAt() > Math.max(maxInfoAge, Period.PING_PERIOD.defaultMillis())) {
            return "it has not answered INFO lately";
        }
        if (replica.standing() != Standing.MEMBER) {
            return "it is not the server that was known at this address";
        }
        if (replica.priority() == 0) {
            return "its replica-priority is 0";
        }
        if (info.data().isLoading()) {
            return "it is loading its data";
        }
        if (hasNeverSynced(info) && info.data().keys() == 0 && master.identity().keys() > 0 && !isPromoted(replica)) {
            return "it is empty, and the master had keys";
        }
        return lostMasterLongBeforeWeDid(replica) ? "it had been cut off from the master for too long" : null;
    }

    /** Measured against when the master was last seen alive; if it never was, nothing says that the replica lags. */
    private boolean lostMasterLongBeforeWeDid(MonitoredServer replica) {
        ServerInfo.Upstream upstream = replica.upstream();
        if (upstream == null || upstream.isLinkUp() || upstream.linkDownMillis() < 0) {
            return false;
        }
        long lostAt = replica.infoAt() - upstream.linkDownMillis();
        long masterSeenAt = master.probe().lastPongAt();
        // INFO counts whole seconds.
        long maxLag = MAX_LAG_IN_DOWN_AFTERS * group.settings().downAfterMillis() + 1_000;
        return masterSeenAt != 0 && master.reportsMaster() && masterSeenAt - lostAt > maxLag;
    }

    private Claim claim(MonitoredServer replica) {
        if (isPromoted(replica) && group.servers().all().stream().anyMatch(other -> other.follows(replica))) {
            return Claim.FOLLOWED;
        }
        if (!master.isDown() && master.probe().isResponsive()) {
            return replica.isLinkedTo(master) ? Claim.CURRENT : Claim.DOUBTFUL;
        }
        ServerInfo info = requireNonNull(replica.info());
        boolean hasData = !hasNeverSynced(info) || info.data().keys() > 0;
        return isPromoted(replica) || (replica.follows(master) && hasData) ? Claim.CURRENT : Claim.DOUBTFUL;
    }

    /** Whether it went from replica to master, as when a leader died halfway through a failover. */
    private boolean isPromoted(MonitoredServer replica) {
        ServerInfo info = requireNonNull(replica.info());
        return info.isMaster()
                && !replica.identity().wasMaster()
                && group.servers().lineage().contains(info.history().previousId());
    }

    /** How much of the master's stream it has. */
    private static long offset(MonitoredServer replica) {
        ServerInfo.Upstream upstream = replica.upstream();
        return upstream != null
                ? upstream.offset()
                : requireNonNull(replica.info()).history().forkOffset();
    }

    private static boolean hasNeverSynced(ServerInfo info) {
        ServerInfo.Upstream upstream = info.upstream();
        return upstream == null || (!upstream.isLinkUp() && upstream.linkDownMillis() < 0);
    }
}
