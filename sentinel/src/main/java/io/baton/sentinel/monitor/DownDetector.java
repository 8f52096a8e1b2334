package io.baton.sentinel.monitor;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.Collections;

/** Decides which nodes this sentinel sees down (SDOWN), and whether a quorum sees the master down (ODOWN). */
public final class DownDetector {
    private static final int AGREEMENT_LIFE_IN_ASK_PERIODS = 5;

    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final StateSaver saver;
    private final Periods periods;

    public DownDetector(
            MonitoredGroup group,
            ReplicaChoice choice,
            ReviewTimer timer,
            GroupEvents events,
            StateSaver saver,
            Periods periods) {
        this.group = group;
        this.choice = choice;
        this.timer = timer;
        this.events = events;
        this.saver = saver;
        this.periods = periods;
    }

    public void review() {
        long downAfter = group.settings().downAfterMillis();
        MonitoredServer master = group.master();
        judge(
                master,
                timer.reachedOrSchedule(master.link().silenceDeadline(downAfter))
                        || timer.reachedOrSchedule(unfitAt(master)));
        for (MonitoredServer replica : group.replicas()) {
            judge(replica, timer.reachedOrSchedule(replica.link().silenceDeadline(downAfter)));
        }
        for (PeerSentinel peer : group.peers().all()) {
            if (peer.markDown(timer.reachedOrSchedule(peer.link().silenceDeadline(downAfter)))) {
                events.raise(peer.isDown() ? EventKind.SDOWN_ENTERED : EventKind.SDOWN_EXITED, peer);
            }
        }
        if (master.isDown()) {
            askPeers(master);
        }
        judgeObjectively(master);
    }

    /** How many sentinels, this one included, see the master down. */
    public int agreeing() {
        return group.master().isDown() ? group.peers().countWithLocal(this::agrees) : 0;
    }

    /** Whether the peer has said lately, and since the master went down here, that it sees the master down too. */
    public boolean agrees(PeerSentinel peer) {
        long oldest = timer.now() - AGREEMENT_LIFE_IN_ASK_PERIODS * periods.of(Period.ASK_PERIOD);
        return group.master().isDown()
                && peer.hasAgreedSince(Math.max(oldest, Math.max(group.master().downSince(), group.switchedAt())));
    }

    /** When the master counts as down for another reason than its silence. Zero means that it does already. */
    private long unfitAt(MonitoredServer master) {
        long refusedAfter = group.settings().number(GroupOption.REFUSED_DOWN_AFTER_MILLISECONDS);
        if ((refusedAfter > 0 && master.link().hasRefusedFor(refusedAfter))
                || (master.link().hasRefusedFor(0) && choice.isBestAlreadyPromoted())
                || lacksTheData(master)) {
            return 0;
        }
        return Math.min(rebootDeadline(master), Math.min(majorityDeadline(master), roleDeadline(master)));
    }

    /**
     * Whether what answers at the master's address has less than a replica that could take over. A Baton master fences
     * itself then, and stops doing so if it gets the data back, which the replica's last report may not show yet.
     */
    private boolean lacksTheData(MonitoredServer master) {
        ServerReport info = master.liveInfo();
        if (info == null) {
            return false;
        }
        if (master.affiliation() == Affiliation.STRANGER) {
            MonitoredServer best = choice.best(null);
            return best != null
                    && requireNonNull(best.info()).holding().relationTo(info.holding()) == Holding.Relation.UNRELATED;
        }
        boolean claimsToBeWell =
                info.guards().history() != null && master.link().error().isNone();
        return !claimsToBeWell && choice.doesBestHoldMoreThanMaster();
    }

    /** A master that restarted must finish loading within {@code master-reboot-down-after-period}. */
    private long rebootDeadline(MonitoredServer master) {
        long rebootAfter = group.settings().number(GroupOption.MASTER_REBOOT_DOWN_AFTER_PERIOD);
        return rebootAfter > 0 && master.rebootingSince() > master.link().lastPongAt()
                ? master.rebootingSince() + rebootAfter
                : ReviewTimer.NEVER;
    }

    /** A durable master that answers but gets no majority is down, provided that another member would get one. */
    private long majorityDeadline(MonitoredServer master) {
        MemberReport member = master.memberReport();
        if (!group.isDurable() || !master.reportsMaster()) {
            return ReviewTimer.NEVER;
        }
        if (member == null) {
            return master.hasRestartedOutOfDurableMode() && choice.best(null) != null ? 0 : ReviewTimer.NEVER;
        }
        // One that has lost its folder may also have founded a group of its own, which the others are not in.
        MonitoredServer best = choice.best(null);
        MemberReport ofBest = best == null ? null : best.memberReport();
        boolean hasLostData = member.position() == null
                || (ofBest != null && Collections.disjoint(member.members(), ofBest.members()));
        if (!(hasLostData || member.isRefusing()) || best == null) {
            return ReviewTimer.NEVER;
        }
        return hasLostData
                ? 0
                : Math.max(master.refusingSince(), group.switchedAt())
                        + group.settings().downAfterMillis();
    }

    /** A master that goes on reporting itself a replica is down. */
    private long roleDeadline(MonitoredServer master) {
        if (master.upstream() == null) {
            return ReviewTimer.NEVER;
        }
        long replicaSince = Math.max(master.roleSince(), group.switchedAt());
        // One that follows its own address is a replica which has inherited it, and no failover explains that.
        long graceMillis = master.follows(master) ? 0 : 2 * periods.of(Period.INFO_PERIOD);
        return replicaSince + group.settings().downAfterMillis() + graceMillis;
    }

    private void judge(MonitoredServer server, boolean looksDown) {
        if (server.markDown(looksDown)) {
            events.raise(server.isDown() ? EventKind.SDOWN_ENTERED : EventKind.SDOWN_EXITED, server);
        }
    }

    private void askPeers(MonitoredServer master) {
        long askPeriod = periods.of(Period.ASK_PERIOD);
        // Those that disagree are probably about to notice too, so they are asked more often.
        long soon = PeriodicTask.backoffMillis(timer.now() - master.downSince(), askPeriod);
        Address address = master.announcedAddress();
        for (PeerSentinel peer : group.peers().all()) {
            peer.askIfMasterIsDown(address, saver.savedEpoch(), agrees(peer) ? askPeriod : soon);
        }
    }

    private void judgeObjectively(MonitoredServer master) {
        int agreeing = agreeing();
        long quorum = group.settings().quorum();
        boolean wasDown = group.objectivelyDownSince() != 0;
        if (agreeing >= quorum && !wasDown) {
            group.markObjectivelyDown(timer.now());
            events.raise(EventKind.ODOWN_ENTERED, master, new EventDetail.QuorumReached(agreeing, quorum));
        } else if (agreeing < quorum && wasDown) {
            group.clearObjectivelyDown();
            events.raise(EventKind.ODOWN_EXITED, master);
        }
    }
}
