package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

/**
 * Brings servers that stray from the configuration back under the master. What looks like straying may be a failover
 * that this sentinel has not heard of yet, so each case waits as long as it takes to rule that out.
 */
final class Corrections {
    private static final long RETRY_MILLIS = 1_000;
    private static final long LOST_LEADER_WAIT_MILLIS = 300;
    private static final int HELLOS_TO_AWAIT = 4;

    private final MonitoredGroup group;
    private final Alarm alarm;
    private final Services services;

    Corrections(MonitoredGroup group) {
        this.group = group;
        alarm = group.alarm();
        services = group.services();
    }

    void review() {
        MonitoredServer master = group.master();
        for (MonitoredServer replica : group.replicas()) {
            if (replica.liveInfo() == null || replica.follows(master) || !mayCorrect(replica)) {
                continue;
            }
            long since = Math.max(
                    replica.upstreamSince(),
                    Math.max(group.switchedAt(), services.tilt().awakeSince()));
            long dueAt = Math.max(since + waitMillis(replica, since), replica.reconfiguredAt() + RETRY_MILLIS);
            if (alarm.reached(dueAt) && bothAreAsReported(replica, Math.max(dueAt, alarm.now() - RETRY_MILLIS))) {
                group.events().note(replica.reportsMaster() ? "+convert-to-slave" : "+fix-slave-config", replica);
                replica.reconfigure(services.announced(master.address()), reply -> {});
            }
        }
    }

    private boolean mayCorrect(MonitoredServer replica) {
        MonitoredServer master = group.master();
        return (replica.standing() == Standing.MEMBER || replica.standing() == Standing.NEWCOMER)
                // Not "is up": a fenced master looks down until it is demoted.
                && replica.probe().isKeepingUp()
                && !master.isDown()
                && master.probe().isResponsive()
                && !group.mayBeReplacingMaster()
                && !(group.servers().isDurable()
                        && replica == Majority.inReach(group).elected())
                && (replica.reportsMaster() || group.phase() instanceof Watching);
    }

    private boolean bothAreAsReported(MonitoredServer replica, long since) {
        boolean masterIsFresh = group.master().refreshInfoSince(since);
        return replica.refreshInfoSince(since)
                && masterIsFresh
                && group.master().reportsMaster();
    }

    private long waitMillis(MonitoredServer replica, long since) {
        long hellosMillis = HELLOS_TO_AWAIT * services.periods().of(Period.PUBLISH_PERIOD);
        if (replica.reportsMaster()) {
            return isDeposedMaster(replica) && isInTouch() ? 0 : hellosMillis;
        }
        long timeout = group.settings().failoverTimeoutMillis();
        if (replica.isMember() && group.master().refusingSince() != 0) {
            // The master takes no writes for want of it.
            timeout = Math.min(timeout, hellosMillis);
        }
        if (!wasLeftBehind(replica) || !isInTouch() || !(replica.isMember() || hasRoomToSync(since))) {
            return timeout;
        }
        return Math.min(timeout, group.ballot().isLeaderLost() ? LOST_LEADER_WAIT_MILLIS : hellosMillis / 2);
    }

    /** Every moment that it stays master, it may take writes that will be lost. */
    private boolean isDeposedMaster(MonitoredServer server) {
        ServerInfo info = requireNonNull(server.info());
        ServerInfo masterInfo = group.master().info();
        boolean descendsFromMaster = masterInfo != null
                && !info.history().previousId().isEmpty()
                && info.history().previousId().equals(masterInfo.history().id());
        return server.standing() == Standing.MEMBER && server.identity().wasMaster() && !descendsFromMaster;
    }

    /** Whether it follows a server that a failover replaced, and that is no master now. */
    private boolean wasLeftBehind(MonitoredServer replica) {
        MonitoredServer former = group.formerMaster();
        return former != null && replica.follows(former) && (former.isDown() || !former.reportsMaster());
    }

    /** With a majority in reach, a newer configuration would have been heard of. */
    private boolean isInTouch() {
        Peers peers = group.peers();
        return peers.responsiveWithSelf() >= peers.majority()
                && (peers.all().isEmpty() || peers.heardAt() > services.tilt().awakeSince());
    }

    private boolean hasRoomToSync(long since) {
        MonitoredServer master = group.master();
        long syncing = group.replicas().stream()
                .filter(other -> !other.isDown() && !other.isLinkedTo(master))
                .filter(other ->
                        other.follows(master) || other.reconfiguredAt() > Math.max(since, alarm.now() - RETRY_MILLIS))
                .count();
        return syncing < group.settings().parallelSyncs();
    }
}
