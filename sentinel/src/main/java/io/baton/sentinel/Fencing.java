package io.baton.sentinel;

import io.baton.protocol.resp.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * In a durable group, the members promise to acknowledge no earlier master. Once a majority has, no further write can
 * be acknowledged, and the one of them that holds most has every write that was.
 */
final class Fencing implements FailoverPhase {
    private static final String ABORT_EVENT = "-failover-abort-no-majority";
    private static final long TIMEOUT_MILLIS = 2_000;

    private final Attempt attempt;
    private final @Nullable MonitoredServer preferred;
    private final @Nullable Pause pause;
    private final long since;
    private final Map<MonitoredServer, Membership> fenced = new LinkedHashMap<>();
    private int unanswered;

    private Fencing(Attempt attempt, @Nullable MonitoredServer preferred, @Nullable Pause pause, long since) {
        this.attempt = attempt;
        this.preferred = preferred;
        this.pause = pause;
        this.since = since;
    }

    /** In a handover, {@code preferred} is the replica that has caught up under the pause. */
    static FailoverPhase begin(
            MonitoredGroup group, Attempt attempt, @Nullable MonitoredServer preferred, @Nullable Pause pause) {
        var fencing = new Fencing(attempt, preferred, pause, group.alarm().now());
        group.events().note("+failover-state-fence", group.master());
        for (MonitoredServer server : group.servers().all()) {
            Membership membership = server.membership();
            // A new member may not know yet that it is one.
            if (membership != null && membership.position() != null) {
                fencing.unanswered++;
                server.probe()
                        .ask(
                                reply -> fencing.onReply(group, server, reply),
                                "DURABLE",
                                "FENCE",
                                Long.toString(attempt.epoch()));
            }
        }
        return fencing;
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        // A master that is back is no reason to stop: it has lost its majority to the fence.
        if (attempt.isOutranked(group)) {
            return giveUp(group, "-failover-abort-not-elected");
        }
        if (pause != null) {
            pause.maintain();
        }
        var majority = new Majority(group, fenced);
        boolean isOver = unanswered == 0 || group.alarm().reached(since + TIMEOUT_MILLIS);
        MonitoredServer chosen = majority.best(preferred == null ? attempt.target() : preferred.address());
        if (chosen == null && isOver) {
            chosen = majority.best(attempt.target());
        }
        if (chosen == null) {
            return isOver ? giveUp(group, ABORT_EVENT) : this;
        }
        if (chosen != preferred) {
            group.events().warn("+selected-slave", chosen);
        }
        return Promoting.begin(group, attempt, chosen, pause);
    }

    @Override
    public String label() {
        return "fence";
    }

    @Override
    public void abandon(MonitoredGroup group) {
        if (pause != null) {
            pause.letGo();
        }
    }

    private void onReply(MonitoredGroup group, MonitoredServer server, Reply reply) {
        unanswered--;
        ServerInfo status = reply instanceof Reply.Bulk text ? ServerInfo.parse(text.text()) : null;
        Membership report = status == null ? null : status.membership();
        if (report != null && report.promisedEpoch() == attempt.epoch() && report.epoch() < attempt.epoch()) {
            fenced.put(server, report);
            group.events().note("+fenced", server);
        }
        group.alarm().ring();
    }

    private FailoverPhase giveUp(MonitoredGroup group, String event) {
        if (pause != null) {
            pause.lift();
        }
        return attempt.abort(group, event);
    }
}
