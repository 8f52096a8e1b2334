package io.baton.sentinel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The new master is in office, and the other replicas are pointed at it, {@code parallel-syncs} at a time. As in Redis,
 * the events of this phase still name the former master, and {@code +switch-master} follows them.
 */
final class Reconfiguring implements FailoverPhase {
    /** Clients that wait for {@code +switch-master} should not wait for a full synchronisation. */
    private static final long ANNOUNCE_WITHIN_MILLIS = 1_000;

    /** How far a replica has got. */
    enum Progress {
        SENT,
        INPROG,
        DONE
    }

    private final MonitoredServer former;
    private final long since;
    private final Map<MonitoredServer, Progress> progress = new HashMap<>();
    private boolean announced;

    Reconfiguring(MonitoredServer former, long since) {
        this.former = former;
        this.since = since;
    }

    @Nullable
    Progress progressOf(MonitoredServer replica) {
        return progress.get(replica);
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        pointFormerIfNeeded(group);
        List<MonitoredServer> unfinished = new ArrayList<>();
        for (MonitoredServer replica : group.replicas()) {
            if (replica != former && !replica.isDown() && replica.standing() != Standing.STRANGER) {
                track(group, replica);
                if (progress.get(replica) != Progress.DONE) {
                    unfinished.add(replica);
                }
            }
        }
        // A new master that is down already needs a failover of its own.
        if (unfinished.isEmpty() || group.master().isDown()) {
            return end(group);
        }
        if (group.alarm().reached(since + group.settings().failoverTimeoutMillis())) {
            group.events().warn("+failover-end-for-timeout", describe(group, former));
            waiting(unfinished).forEach(replica -> point(group, replica, "+slave-reconf-sent-be"));
            return end(group);
        }
        waiting(unfinished).stream()
                .filter(MonitoredServer::isMember)
                .forEach(replica -> point(group, replica, "+slave-reconf-sent"));
        long busy = unfinished.stream().filter(progress::containsKey).count();
        waiting(unfinished).stream()
                .limit(Math.max(0, group.settings().parallelSyncs() - busy))
                .forEach(replica -> point(group, replica, "+slave-reconf-sent"));
        if (group.alarm().reached(since + ANNOUNCE_WITHIN_MILLIS)) {
            announce(group);
        }
        return this;
    }

    @Override
    public String label() {
        return "reconf_slaves";
    }

    @Override
    public void abandon(MonitoredGroup group) {
        announce(group);
    }

    /** In a durable group, the new master may have no majority without it. */
    private void pointFormerIfNeeded(MonitoredGroup group) {
        if (former != group.master()
                && former.isMember()
                && former.probe().isKeepingUp()
                && !progress.containsKey(former)) {
            point(group, former, "+slave-reconf-sent");
        }
    }

    private List<MonitoredServer> waiting(List<MonitoredServer> unfinished) {
        return unfinished.stream()
                .filter(replica -> !progress.containsKey(replica))
                .filter(replica -> replica.liveInfo() != null && replica.standing() == Standing.MEMBER)
                .toList();
    }

    private void point(MonitoredGroup group, MonitoredServer replica, String event) {
        progress.put(replica, Progress.SENT);
        replica.reconfigure(group.services().announced(group.master().address()), reply -> {});
        group.events().note(event, describe(group, replica));
    }

    private void track(MonitoredGroup group, MonitoredServer replica) {
        Progress before = progress.get(replica);
        if (before == null || before == Progress.DONE) {
            return;
        }
        Periods periods = group.services().periods();
        long sentAt = replica.reconfiguredAt();
        replica.pollInfo(Cadence.easingOff(group.alarm().now() - sentAt, periods.of(Period.PING_PERIOD)));
        if (before == Progress.SENT && replica.follows(group.master())) {
            mark(group, replica, Progress.INPROG, "+slave-reconf-inprog");
        } else if (before == Progress.SENT
                && (replica.rejectedReconfiguration()
                        || group.alarm().reached(sentAt + periods.of(Period.SLAVE_RECONF_TIMEOUT)))) {
            mark(group, replica, Progress.DONE, "-slave-reconf-sent-timeout");
        }
        if (replica.isLinkedTo(group.master())) {
            mark(group, replica, Progress.DONE, "+slave-reconf-done");
        }
    }

    private void mark(MonitoredGroup group, MonitoredServer replica, Progress reached, String event) {
        progress.put(replica, reached);
        group.events().note(event, describe(group, replica));
    }

    private FailoverPhase end(MonitoredGroup group) {
        group.events().warn("+failover-end", describe(group, former));
        announce(group);
        return Watching.AT_EASE;
    }

    private void announce(MonitoredGroup group) {
        if (!announced) {
            announced = true;
            group.events().switchedMaster(former);
        }
    }

    private String describe(MonitoredGroup group, MonitoredServer server) {
        return group.events().describe(server, former);
    }
}
