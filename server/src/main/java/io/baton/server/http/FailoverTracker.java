package io.baton.server.http;

import io.baton.platform.Clock;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.report.GroupView;
import io.baton.sentinel.report.GroupView.NodeState;
import io.baton.server.http.FailoverTiming.FailoverOutcome;
import io.baton.server.http.FailoverTiming.TimedStep;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads from one group's events where its failovers begin, pass from step to step, and end. */
final class FailoverTracker {
    /** An older vote was for an attempt that came to nothing. */
    private static final long VOTE_LIFE_MILLIS = 10_000;

    private final Clock clock;
    private final Supplier<GroupView.MasterView> master;
    private @Nullable FailoverTiming running;
    private @Nullable FailoverTiming ended;
    // Between election and promotion, the same events end different steps.
    private TimedStep preparing = TimedStep.CHOOSE;
    private OptionalLong lastCompletedMillis = OptionalLong.empty();
    private long votedMillis = -VOTE_LIFE_MILLIS;
    private long count;

    FailoverTracker(Clock clock, Supplier<GroupView.MasterView> master) {
        this.clock = clock;
        this.master = master;
    }

    void onEvent(Event event) {

        switch (event.kind()) {
            case SDOWN_ENTERED -> {
                if (event.isAboutMaster() && running == null) {
                    begin(0).finish(TimedStep.DETECT);
                }
            }
            case SDOWN_EXITED, GROUP_RESET -> {
                if (event.isAboutMaster()) {
                    running = null;
                }
            }
            case ODOWN_ENTERED -> begin(0).finish(TimedStep.AGREE);
            case FAILOVER_TRIED -> begin(0);
            case VOTED -> votedMillis = clock.monotonicMillis();
            case CONFIG_ADOPTED -> {
                long sinceVoteMillis = clock.monotonicMillis() - votedMillis;
                begin(sinceVoteMillis < VOTE_LIFE_MILLIS ? sinceVoteMillis : 0).finish(TimedStep.FOLLOW);
            }
            case MASTER_SWITCHED -> count++;
            default -> {}
        }
        if (running != null) {
            advance(running, event.kind());
        }
    }

    /** The one under way, or else the last. */
    @Nullable
    FailoverTiming latest() {
        return running != null ? running : ended;
    }

    OptionalLong lastCompletedMillis() {
        return lastCompletedMillis;
    }

    long count() {
        return count;
    }

    /** Starts a timing, unless one runs. A failover began when the master fell silent; a handover's age is given. */
    private FailoverTiming begin(long handoverAgeMillis) {
        if (running == null) {
            GroupView.MasterView old = master.get();
            boolean isHandover = old.state() == NodeState.UP;
            running = new FailoverTiming(
                    clock, isHandover, old.address(), isHandover ? handoverAgeMillis : old.silentMillis());
        }
        return running;
    }

    private void advance(FailoverTiming failover, EventKind kind) {
        switch (kind) {
            case ELECTED -> {
                failover.finish(TimedStep.ELECT);
                preparing = TimedStep.CHOOSE;
            }
            case REPLICA_SELECTED -> {
                failover.finish(preparing);
                preparing = failover.isHandover() && preparing == TimedStep.CHOOSE ? TimedStep.CATCH_UP : preparing;
            }
            case FENCING -> {
                failover.finish(preparing);
                preparing = TimedStep.FENCE;
            }
            case SENDING_PROMOTION -> failover.finish(preparing);
            case REPLICA_PROMOTED -> failover.finish(TimedStep.PROMOTE);
            case FAILOVER_ENDED -> {
                failover.finish(TimedStep.REPOINT);
                complete(failover);
            }
            case MASTER_SWITCHED -> {
                // The leader announces the switch even while it is still repointing replicas.
                if (failover.stepMillis().containsKey(TimedStep.FOLLOW)) {
                    complete(failover);
                }
            }
            default -> {
                if (kind.isAbort()) {
                    failover.abortAttempt(kind);
                }
            }
        }
        if (failover.outcome() != FailoverOutcome.RUNNING) {
            ended = failover;
            running = null;
        }
    }

    private void complete(FailoverTiming failover) {
        failover.complete(master.get().address());
        lastCompletedMillis = OptionalLong.of(failover.millis());
    }
}
