package io.baton.sentinel;

import io.baton.protocol.Address;

/** Judges who in a group is down: in this sentinel's own view (SDOWN), and the master in the quorum's (ODOWN). */
final class Health {
    private static final int AGREEMENT_LIFE_IN_ASK_PERIODS = 5;

    private final MonitoredGroup group;
    private final Alarm alarm;
    private final Periods periods;
    private long objectivelyDownSince;

    Health(MonitoredGroup group) {
        this.group = group;
        alarm = group.alarm();
        periods = group.services().periods();
    }

    void review() {
        long downAfter = group.settings().downAfterMillis();
        MonitoredServer master = group.master();
        judge(master, master.probe().isSilentFor(downAfter, alarm) || isUnfit(master));
        for (MonitoredServer replica : group.replicas()) {
            judge(replica, replica.probe().isSilentFor(downAfter, alarm));
        }
        for (Peer peer : group.peers().all()) {
            if (peer.markDown(peer.probe().isSilentFor(downAfter, alarm))) {
                group.events()
                        .warn(
                                peer.isDown() ? "+sdown" : "-sdown",
                                group.events().describe(peer));
            }
        }
        if (master.isDown()) {
            askPeers(master);
        }
        judgeObjectively(master);
    }

    /** Zero if the master is not in ODOWN. */
    long objectivelyDownSince() {
        return objectivelyDownSince;
    }

    /** Opinions about one master say nothing of the next. */
    void forgetVerdict() {
        objectivelyDownSince = 0;
    }

    /** How many sentinels, this one included, see the master down. */
    int agreeing() {
        return group.master().isDown() ? group.peers().countWithSelf(this::agrees) : 0;
    }

    boolean agrees(Peer peer) {
        long oldest = alarm.now() - AGREEMENT_LIFE_IN_ASK_PERIODS * periods.of(Period.ASK_PERIOD);
        return group.master().isDown()
                && peer.hasAgreedSince(Math.max(oldest, Math.max(group.master().downSince(), group.switchedAt())));
    }

    /** The ways to be down, short of a silence as long as {@code down-after-milliseconds}. */
    private boolean isUnfit(MonitoredServer master) {
        GroupSettings settings = group.settings();
        long refusedAfter = settings.number(GroupOption.REFUSED_DOWN_AFTER_MILLISECONDS);
        if (refusedAfter > 0 && master.probe().hasRefusedFor(refusedAfter)) {
            return true;
        }
        long rebootAfter = settings.number(GroupOption.MASTER_REBOOT_DOWN_AFTER_PERIOD);
        if (rebootAfter > 0
                && master.rebootingSince() > master.probe().lastPongAt()
                && alarm.reached(master.rebootingSince() + rebootAfter)) {
            return true;
        }
        if (master.probe().hasRefusedFor(0) && new ReplicaChoice(group).isBestAlreadyPromoted()) {
            return true;
        }
        if (cannotLead(master)) {
            return true;
        }
        long replicaSince = Math.max(master.roleSince(), group.switchedAt());
        return master.upstream() != null
                && alarm.reached(replicaSince + settings.downAfterMillis() + 2 * periods.of(Period.INFO_PERIOD));
    }

    /** A durable master that answers but gets no majority is down, provided that another member would get one. */
    private boolean cannotLead(MonitoredServer master) {
        Membership membership = master.membership();
        if (membership == null || !group.servers().isDurable() || !master.reportsMaster()) {
            return false;
        }
        long refusingSince = Math.max(master.refusingSince(), group.switchedAt());
        boolean isHopeless = membership.position() == null
                || (membership.isRefusing()
                        && alarm.reached(refusingSince + group.settings().downAfterMillis()));
        return isHopeless && Majority.inReach(group).best(null) != null;
    }

    private void judge(MonitoredServer server, boolean looksDown) {
        if (server.markDown(looksDown)) {
            group.events().warn(server.isDown() ? "+sdown" : "-sdown", server);
        }
    }

    private void askPeers(MonitoredServer master) {
        Services services = group.services();
        long askPeriod = periods.of(Period.ASK_PERIOD);
        // Those that disagree are probably about to notice too.
        long soon = Cadence.easingOff(alarm.now() - master.downSince(), askPeriod);
        Address address = services.announced(master.address());
        for (Peer peer : group.peers().all()) {
            peer.askForOpinion(address, services.saver().savedEpoch(), agrees(peer) ? askPeriod : soon);
        }
    }

    private void judgeObjectively(MonitoredServer master) {
        int agreeing = agreeing();
        long quorum = group.settings().quorum();
        if (agreeing >= quorum && objectivelyDownSince == 0) {
            objectivelyDownSince = alarm.now();
            group.events().warn("+odown", group.events().describe(master) + " #quorum " + agreeing + "/" + quorum);
        } else if (agreeing < quorum && objectivelyDownSince != 0) {
            objectivelyDownSince = 0;
            group.events().warn("-odown", master);
        }
    }
}
