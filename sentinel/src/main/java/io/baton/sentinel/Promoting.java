package io.baton.sentinel;

import io.baton.protocol.resp.Reply;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The chosen replica is told to become master, and has to show that it did. */
final class Promoting implements FailoverPhase {
    private static final long MAX_POLL_MILLIS = 100;

    private final Attempt attempt;
    private final MonitoredServer chosen;
    private final String runId;
    private final @Nullable Pause pause;
    private final long since;
    private long sentAt;
    private @Nullable Reply outcome;

    private Promoting(Attempt attempt, MonitoredServer chosen, @Nullable Pause pause, long since) {
        this.attempt = attempt;
        this.chosen = chosen;
        this.runId = chosen.runId();
        this.pause = pause;
        this.since = since;
    }

    static Promoting begin(MonitoredGroup group, Attempt attempt, MonitoredServer chosen, @Nullable Pause pause) {
        group.events().note("+failover-state-send-slaveof-noone", chosen);
        return new Promoting(attempt, chosen, pause, group.alarm().now());
    }

    MonitoredServer chosen() {
        return chosen;
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        // A replica that restarted since it was chosen may have lost the data for which it was.
        boolean isSameProcess = chosen.runId().equals(runId);
        if (attempt.isOutranked(group)) {
            abandon(group);
            return attempt.abort(group, "-failover-abort-not-elected");
        }
        if (outcome != null && Connection.isLost(outcome)) {
            outcome = null;
            sentAt = 0;
        }
        if (isSameProcess && outcome instanceof Reply.Status && chosen.reportsMaster()) {
            return finish(group);
        }
        // A master that is promoted back counts as down until it has been.
        boolean isGone = chosen.isDown() && chosen != group.master();
        if (!isSameProcess || outcome instanceof Reply.Failure || isGone || isOverdue(group)) {
            if (pause != null) {
                pause.lift();
            }
            return attempt.abort(group, "-failover-abort-slave-timeout");
        }
        if (pause != null) {
            pause.maintain();
        }
        if (sentAt == 0 && chosen.liveInfo() != null) {
            send(group);
        }
        chosen.pollInfo(Cadence.easingOff(group.alarm().now() - since, MAX_POLL_MILLIS));
        return this;
    }

    @Override
    public String label() {
        return sentAt == 0 ? "send_slaveof_noone" : "wait_promotion";
    }

    @Override
    public void abandon(MonitoredGroup group) {
        if (pause != null) {
            pause.letGo();
        }
    }

    private boolean isOverdue(MonitoredGroup group) {
        GroupSettings settings = group.settings();
        long limit = pause == null ? settings.failoverTimeoutMillis() : CatchingUp.patienceMillis(settings);
        return group.alarm().reached(since + limit) || (pause != null && !attempt.isForced() && pause.hasFailed());
    }

    private void send(MonitoredGroup group) {
        sentAt = group.alarm().now();
        Consumer<Reply> onReply = reply -> {
            outcome = reply;
            group.alarm().ring();
        };
        if (chosen.reportsMaster()) {
            // Its clients are in the right place. The command still lifts a fence that it may have raised.
            chosen.probe().ask(onReply, "SLAVEOF", "NO", "ONE");
        } else {
            chosen.reconfigure(null, onReply);
        }
        group.events().note("+failover-state-wait-promotion", chosen);
    }

    private FailoverPhase finish(MonitoredGroup group) {
        MonitoredServer former = group.master();
        GroupEvents events = group.events();
        events.warn("+promoted-slave", chosen);
        if (group.crashesAt(CrashPoint.AFTER_PROMOTION)) {
            return Watching.AT_EASE;
        }
        if (pause != null) {
            pause.demote(group.services().announced(chosen.address()));
        }
        events.warn("+failover-state-reconf-slaves", former);
        group.switchMaster(chosen.address(), attempt.epoch());
        events.reconfigureClients("leader", former);
        return new Reconfiguring(former, group.alarm().now());
    }
}
