package io.baton.sentinel.choice;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says which of a group's replicas could be promoted and which is best, by their last reports. */
public final class ReplicaChoice {
    private static final int MAX_LAG_IN_DOWN_AFTERS = 10;
    private static final int MAX_INFO_AGE_IN_PERIODS = 3;

    /** How sure it is that a server has the master's data, surest first. */
    private enum DataCertainty {
        /** An unfinished failover promoted it, and others already follow it. */
        FOLLOWED,

        CURRENT,
        DOUBTFUL
    }

    private final MonitoredGroup group;
    private final Clock clock;
    private final Periods periods;

    public ReplicaChoice(MonitoredGroup group, Clock clock, Periods periods) {
        this.group = group;
        this.clock = clock;
        this.periods = periods;
    }

    /** The replica that has taken over without a sentinel, as by {@code FAILOVER} or an override; null if none has. */
    public @Nullable MonitoredServer successor() {
        MonitoredServer elected = electedReplica();
        if (elected != null) {
            return elected;
        }
        for (MonitoredServer replica : followedByMaster()) {
            if (replica.hasInfoSince(masterFollowsSince())
                    && replica.reportsMaster()
                    && replica.affiliation() == Affiliation.IN_GROUP
                    && !replica.isDown()) {
                return replica;
            }
        }
        return null;
    }

    /** In a durable group, a replica that the members have elected since they elected the master; otherwise null. */
    @Nullable
    MonitoredServer electedReplica() {
        return group.isDurable() ? DurableMajority.ofReachable(group).elected() : null;
    }

    /** The replicas that the master says it follows. {@link #successor} needs fresh reports from them. */
    public List<MonitoredServer> followedByMaster() {
        MonitoredServer master = group.master();
        return master.upstream() == null || !master.hasInfoSince(group.switchedAt())
                ? List.of()
                : group.replicas().stream().filter(master::follows).toList();
    }

    /** Since when the master has had its present role and upstream, while it was the group's master. */
    public long masterFollowsSince() {
        return Math.max(group.master().upstreamSince(), group.switchedAt());
    }

    /** The best replica, or the one at {@code target} if that is given; null if there is no fit one. */
    public @Nullable MonitoredServer best(@Nullable Address target) {
        if (group.isDurable()) {
            return DurableMajority.ofReachable(group).best(target);
        }
        MonitoredServer replica = bestReplica(target);
        return replica == null && target == null && isMasterAStrandedReplica() ? group.master() : replica;
    }

    /** A master that was made a replica, and follows nobody who answers, may be the only one with the data. */
    private boolean isMasterAStrandedReplica() {
        MonitoredServer master = group.master();
        ServerReport info = master.liveInfo();
        UpstreamReport upstream = info == null ? null : info.upstream();
        return upstream != null
                && master.isDown()
                && master.link().isResponsive()
                && master.affiliation() == Affiliation.IN_GROUP
                && !upstream.isLinkUp()
                && upstream.fullSync() == null
                && upstream.priority() != 0
                && !requireNonNull(info).data().isLoading()
                && group.replicas().stream()
                        .map(MonitoredServer::liveInfo)
                        .noneMatch(other -> other != null && other.holding().outweighs(info.holding()));
    }

    private @Nullable MonitoredServer bestReplica(@Nullable Address target) {
        MonitoredServer wanted = target == null ? null : group.serverAt(target);
        return group.replicas().stream()
                .filter(replica -> (target == null || replica == wanted) && objection(replica) == null)
                .min(Comparator.comparing(MonitoredServer::rejectedReconfiguration)
                        .thenComparing(this::certainty)
                        .thenComparingLong(MonitoredServer::priority)
                        .thenComparingLong(replica -> -offset(replica))
                        .thenComparing(replica -> !isPromoted(replica))
                        .thenComparing(MonitoredServer::runId, String.CASE_INSENSITIVE_ORDER))
                .orElse(null);
    }

    public boolean doesBestHoldMoreThanMaster() {
        MonitoredServer best = group.replicas().stream().anyMatch(this::holdsMore) ? best(null) : null;
        return best != null && certainty(best) != DataCertainty.DOUBTFUL;
    }

    public boolean isBestAlreadyPromoted() {
        MonitoredServer best = best(null);
        return best != null && isPromoted(best);
    }

    /** Why the replica cannot be promoted, or null if it can. */
    public @Nullable String objection(MonitoredServer replica) {
        if (group.isDurable()) {
            return DurableMajority.ofReachable(group).objection(replica);
        }
        ServerReport info = replica.liveInfo();
        long now = clock.monotonicMillis();
        long maxInfoAge = MAX_INFO_AGE_IN_PERIODS * periods.of(Period.INFO_PERIOD);
        if (replica.isDown() || !replica.link().isResponsive()) {
            return "it does not answer";
        }
        if (info == null || now - replica.infoAt() > Math.max(maxInfoAge, Period.PING_PERIOD.defaultMillis())) {
            return "it has not answered INFO lately";
        }
        if (replica.affiliation() != Affiliation.IN_GROUP) {
            return "it is not the server that was known at this address";
        }
        if (replica.priority() == 0) {
            return info.guards().refusal().isEmpty() ? "its replica-priority is 0" : "it reports priority 0";
        }
        if (holdsMore(replica)) {
            return null;
        }
        if (info.data().isLoading()) {
            return "it is loading its data";
        }
        if (hasNeverSynced(info)
                && info.data().keys() == 0
                && group.master().identity().keys() > 0
                && !isPromoted(replica)
                && !isMovedMaster(info)) {
            return "it is empty, and the master had keys";
        }
        return lostMasterLongBeforeWeDid(replica) ? "it had been cut off from the master for too long" : null;
    }

    /** If so, no more data will come back at the master's address. */
    private boolean isMovedMaster(ServerReport info) {
        return !info.nodeId().isEmpty()
                && info.nodeId().equals(group.master().identity().nodeId());
    }

    /** Compares with when the master was last seen alive. If it never was, nothing shows that the replica lags. */
    private boolean lostMasterLongBeforeWeDid(MonitoredServer replica) {
        UpstreamReport upstream = replica.upstream();
        if (upstream == null || upstream.isLinkUp() || upstream.linkDownMillis() < 0) {
            return false;
        }
        long lostAt = replica.infoAt() - upstream.linkDownMillis();
        MonitoredServer master = group.master();
        long masterSeenAt = master.link().lastPongAt();
        // INFO counts whole seconds.
        long maxLag = MAX_LAG_IN_DOWN_AFTERS * group.settings().downAfterMillis() + 1_000;
        return masterSeenAt != 0 && master.reportsMaster() && masterSeenAt - lostAt > maxLag;
    }

    private DataCertainty certainty(MonitoredServer replica) {
        if (isPromoted(replica) && group.servers().stream().anyMatch(other -> other.follows(replica))) {
            return DataCertainty.FOLLOWED;
        }
        List<MonitoredServer> keepers =
                group.replicas().stream().filter(this::holdsMore).toList();
        if (!keepers.isEmpty()) {
            // What the master has is no measure then. Another replica may hold as much, and not have said so yet.
            Holding own = requireNonNull(replica.info()).holding();
            boolean holdsAsMuch = keepers.stream()
                    .noneMatch(keeper -> requireNonNull(keeper.info()).holding().outweighs(own));
            return holdsAsMuch ? DataCertainty.CURRENT : DataCertainty.DOUBTFUL;
        }
        MonitoredServer master = group.master();
        if (!master.isDown() && master.link().isResponsive()) {
            return replica.isLinkedTo(master) ? DataCertainty.CURRENT : DataCertainty.DOUBTFUL;
        }
        ServerReport info = requireNonNull(replica.info());
        boolean hasData = info.guards().refusal().isEmpty()
                && (!hasNeverSynced(info) || (info.data().keys() > 0 && !isOutweighed(info)));
        return isPromoted(replica) || (replica.follows(master) && hasData)
                ? DataCertainty.CURRENT
                : DataCertainty.DOUBTFUL;
    }

    private boolean holdsMore(MonitoredServer replica) {
        ServerReport info = replica.liveInfo();
        return info != null && info.guards().holdsMore() && replica.follows(group.master());
    }

    /** A replica that has only loaded its files may be any age, which its priority must not hide. */
    private boolean isOutweighed(ServerReport loaded) {
        return group.replicas().stream()
                .filter(other -> other.affiliation() == Affiliation.IN_GROUP)
                .map(MonitoredServer::liveInfo)
                .anyMatch(other -> other != null
                        && other.guards().history() != null
                        && other.holding().outweighs(loaded.holding()));
    }

    /** Whether it went from replica to master, as when a leader died halfway through a failover. */
    private boolean isPromoted(MonitoredServer replica) {
        ServerReport info = requireNonNull(replica.info());
        return info.isMaster()
                && !replica.identity().wasMaster()
                && group.replicationIds().contains(info.history().previousId());
    }

    /** How much of the master's stream it has. */
    private static long offset(MonitoredServer replica) {
        UpstreamReport upstream = replica.upstream();
        return upstream != null
                ? upstream.offset()
                : requireNonNull(replica.info()).history().forkOffset();
    }

    private static boolean hasNeverSynced(ServerReport info) {
        UpstreamReport upstream = info.upstream();
        return upstream == null || (!upstream.isLinkUp() && upstream.linkDownMillis() < 0);
    }
}
