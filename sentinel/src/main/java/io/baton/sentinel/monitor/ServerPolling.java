package io.baton.sentinel.monitor;

import io.baton.protocol.peer.MemberReport;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;

/** Decides how often a group's servers are pinged and asked for {@code INFO}: seldom while all is well. */
public final class ServerPolling {
    /** Pings to the master per {@code down-after-milliseconds}: a silence is noticed at most one interval late. */
    private static final int MASTER_PINGS_PER_DOWN_AFTER = 8;

    private static final long MIN_MASTER_PING_MILLIS = 50;
    private static final long FIGURES_REFRESH_MILLIS = 1_000;

    private final MonitoredGroup group;
    private final ServerDiscovery discovery;
    private final Periods periods;

    public ServerPolling(MonitoredGroup group, ServerDiscovery discovery, Periods periods) {
        this.group = group;
        this.discovery = discovery;
        this.periods = periods;
    }

    public void review() {
        MonitoredServer master = group.master();
        long downAfter = group.settings().downAfterMillis();
        long patience = downAfter / 2;
        long pingPeriod = Math.min(periods.of(Period.PING_PERIOD), downAfter);
        long masterPingPeriod =
                Math.min(pingPeriod, Math.max(MIN_MASTER_PING_MILLIS, downAfter / MASTER_PINGS_PER_DOWN_AFTER));
        long slowInfoPeriod = periods.of(Period.INFO_PERIOD);
        long fastInfoPeriod = Math.min(slowInfoPeriod, Period.PING_PERIOD.defaultMillis());

        master.maintain(
                masterPingPeriod,
                master.reportsMaster() && !group.isDurable() ? slowInfoPeriod : fastInfoPeriod,
                patience);
        discovery.lookUpUpstream(master);
        master.watchRole(fastInfoPeriod);
        master.requestInfoSince(group.switchedAt());
        if (master.isDown()) {
            discovery.recallReplicas();
        }

        MemberReport member = master.memberReport();
        boolean isTroubled = master.isDown() || !master.reportsMaster() || (member != null && !member.isLeading());
        long staleBefore = Math.max(
                Math.max(group.switchedAt(), master.upstreamSince()),
                master.link().isConnected() ? 0 : master.link().silentSince());
        for (MonitoredServer replica : group.replicas()) {
            discovery.lookUpUpstream(replica);
            boolean isSettled = replica.isLinkedTo(master) || replica.affiliation() == Affiliation.STRANGER;
            replica.maintain(pingPeriod, isSettled && !isTroubled ? slowInfoPeriod : fastInfoPeriod, patience);
            replica.requestInfoSince(staleBefore);
        }
    }

    /** Asks all servers for {@code INFO} in one go, at most once a second, so that their offsets can be compared. */
    public void refreshFigures(long now) {
        long thisPeriod = now / FIGURES_REFRESH_MILLIS * FIGURES_REFRESH_MILLIS;
        group.servers().stream()
                .filter(server -> server.link().isResponsive())
                .forEach(server -> server.requestInfoSince(thisPeriod));
    }
}
