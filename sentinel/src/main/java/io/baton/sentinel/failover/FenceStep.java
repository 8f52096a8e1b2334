package io.baton.sentinel.failover;

import io.baton.platform.client.CommandResult;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.choice.DurableMajority;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverPhase.Fencing;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.ReviewTimer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/**
 * In a durable group, has the members promise to acknowledge no earlier master. Once a majority has, no further write
 * can be acknowledged, and the one of them that holds most has every write that was.
 */
final class FenceStep {
    private static final long TIMEOUT_MILLIS = 2_000;

    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final GroupEvents events;
    private final AttemptEnding ending;
    private final PromoteStep promote;

    FenceStep(MonitoredGroup group, ReviewTimer timer, GroupEvents events, AttemptEnding ending, PromoteStep promote) {
        this.group = group;
        this.timer = timer;
        this.events = events;
        this.ending = ending;
        this.promote = promote;
    }

    Fencing begin(FailoverAttempt attempt, @Nullable MonitoredServer preferred, @Nullable HandoverPause pause) {
        var phase = new Fencing(attempt, preferred, pause, timer.now(), new HashSet<>(), new LinkedHashMap<>());
        events.raise(EventKind.FENCING, group.master());
        String epoch = Long.toString(attempt.epoch());
        for (MonitoredServer server : group.servers()) {
            MemberReport member = server.memberReport();
            // A new member may not know yet that it is one, so every server that has been in the group is asked.
            if (member != null
                    && (member.position() != null || member.epoch() > 0)
                    && server.affiliation() != Affiliation.STRANGER) {
                phase.unanswered().add(server);
                server.link().ask(result -> onResult(phase, server, result), "DURABLE", "FENCE", epoch);
            }
        }
        return phase;
    }

    FailoverPhase advance(Fencing phase) {
        FailoverAttempt attempt = phase.attempt();
        HandoverPause pause = phase.pause();
        // A master that is back is no reason to stop: it has lost its majority to the fence.
        if (attempt.isOutranked(group)) {
            return ending.liftPauseAndAbort(attempt, pause, EventKind.ABORTED_NOT_ELECTED);
        }
        if (pause != null) {
            pause.maintain();
        }
        var majority = new DurableMajority(group, phase.fenced());
        boolean isOver = phase.unanswered().isEmpty() || timer.reachedOrSchedule(phase.since() + TIMEOUT_MILLIS);
        MonitoredServer preferred = phase.preferred();
        MonitoredServer chosen = majority.best(preferred == null ? attempt.target() : preferred.address());
        if (chosen == null && isOver) {
            chosen = majority.best(attempt.target());
        }
        if (chosen == null) {
            return isOver ? ending.liftPauseAndAbort(attempt, pause, EventKind.ABORTED_NO_MAJORITY) : phase;
        }
        if (chosen != preferred) {
            events.raise(EventKind.REPLICA_SELECTED, chosen);
        }
        return promote.begin(attempt, chosen, pause);
    }

    private void onResult(Fencing phase, MonitoredServer server, CommandResult result) {
        phase.unanswered().remove(server);
        long epoch = phase.attempt().epoch();
        ServerReport status = ServerReport.from(result.reply());
        MemberReport report = status == null ? null : status.member();
        if (report != null && report.promisedEpoch() == epoch && report.epoch() < epoch) {
            phase.fenced().put(server, report);
            events.raise(EventKind.FENCED, server);
        }
        timer.reviewNow();
    }
}
