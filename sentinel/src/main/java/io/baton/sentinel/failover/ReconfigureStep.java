package io.baton.sentinel.failover;

import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.Reconfiguring;
import io.baton.sentinel.failover.FailoverPhase.Watching;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.ArrayList;
import java.util.List;

/**
 * Points the other replicas at the new master, {@code parallel-syncs} at a time. As in Redis, the events of this step
 * still name the former master, and {@code +switch-master} follows them.
 */
final class ReconfigureStep {
    /** Clients that wait for {@code +switch-master} should not wait for a full synchronisation. */
    private static final long ANNOUNCE_WITHIN_MILLIS = 1_000;

    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final Periods periods;

    ReconfigureStep(MonitoredGroup group, ReviewTimer timer, GroupEvents events, Periods periods) {
        this.group = group;
        this.timer = timer;
        this.events = events;
        this.periods = periods;
    }

    FailoverPhase advance(Reconfiguring phase) {
        pointFormerIfNeeded(phase);
        List<MonitoredServer> unfinished = new ArrayList<>();
        for (MonitoredServer replica : group.replicas()) {
            if (replica != phase.former && !replica.isDown() && replica.affiliation() != Affiliation.STRANGER) {
                track(phase, replica);
                if (phase.progress.get(replica) != ReconfigurationProgress.DONE) {
                    unfinished.add(replica);
                }
            }
        }
        // A new master that is down already needs a failover of its own.
        if (unfinished.isEmpty() || group.master().isDown()) {
            return end(phase);
        }
        if (timer.reachedOrSchedule(phase.since + group.settings().failoverTimeoutMillis())) {
            events.raiseUnder(phase.former, EventKind.FAILOVER_TIMED_OUT, phase.former);
            waiting(phase, unfinished).forEach(replica -> point(phase, replica, EventKind.RECONF_SENT_BEST_EFFORT));
            return end(phase);
        }
        // A durable master takes no writes until a majority follows it, so members do not wait their turn.
        waiting(phase, unfinished).stream()
                .filter(MonitoredServer::isDurableMember)
                .forEach(replica -> point(phase, replica, EventKind.RECONF_SENT));
        long busy = unfinished.stream().filter(phase.progress::containsKey).count();
        waiting(phase, unfinished).stream()
                .limit(Math.max(0, group.settings().parallelSyncs() - busy))
                .forEach(replica -> point(phase, replica, EventKind.RECONF_SENT));
        if (timer.reachedOrSchedule(phase.since + ANNOUNCE_WITHIN_MILLIS)) {
            announceOnce(phase);
        }
        return phase;
    }

    void announceOnce(Reconfiguring phase) {
        if (!phase.isAnnounced) {
            phase.isAnnounced = true;
            events.announceSwitch(phase.former);
        }
    }

    /** In a durable group, the new master may have no majority without the former one. */
    private void pointFormerIfNeeded(Reconfiguring phase) {
        MonitoredServer former = phase.former;
        if (former != group.master()
                && former.isDurableMember()
                && former.affiliation() != Affiliation.STRANGER
                && former.link().isKeepingUp()
                && !phase.progress.containsKey(former)) {
            point(phase, former, EventKind.RECONF_SENT);
        }
    }

    private static List<MonitoredServer> waiting(Reconfiguring phase, List<MonitoredServer> unfinished) {
        return unfinished.stream()
                .filter(replica -> !phase.progress.containsKey(replica))
                .filter(replica -> replica.liveInfo() != null && replica.affiliation() == Affiliation.IN_GROUP)
                .toList();
    }

    private void point(Reconfiguring phase, MonitoredServer replica, EventKind event) {
        phase.progress.put(replica, ReconfigurationProgress.SENT);
        replica.reconfigure(group.master().announcedAddress(), result -> {});
        events.raiseUnder(phase.former, event, replica);
    }

    private void track(Reconfiguring phase, MonitoredServer replica) {
        ReconfigurationProgress before = phase.progress.get(replica);
        if (before == null || before == ReconfigurationProgress.DONE) {
            return;
        }
        long sentAt = replica.reconfiguredAt();
        replica.pollInfo(PeriodicTask.backoffMillis(timer.now() - sentAt, periods.of(Period.PING_PERIOD)));
        if (before == ReconfigurationProgress.SENT && replica.follows(group.master())) {
            mark(phase, replica, ReconfigurationProgress.IN_PROGRESS, EventKind.RECONF_IN_PROGRESS);
        } else if (before == ReconfigurationProgress.SENT
                && (replica.rejectedReconfiguration()
                        || timer.reachedOrSchedule(sentAt + periods.of(Period.SLAVE_RECONF_TIMEOUT)))) {
            mark(phase, replica, ReconfigurationProgress.DONE, EventKind.RECONF_TIMED_OUT);
        }
        if (replica.isLinkedTo(group.master())) {
            mark(phase, replica, ReconfigurationProgress.DONE, EventKind.RECONF_DONE);
        }
    }

    private void mark(Reconfiguring phase, MonitoredServer replica, ReconfigurationProgress reached, EventKind event) {
        phase.progress.put(replica, reached);
        events.raiseUnder(phase.former, event, replica);
    }

    private FailoverPhase end(Reconfiguring phase) {
        events.raiseUnder(phase.former, EventKind.FAILOVER_ENDED, phase.former);
        announceOnce(phase);
        return Watching.IDLE;
    }
}
