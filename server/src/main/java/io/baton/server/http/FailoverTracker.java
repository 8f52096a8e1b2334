package io.baton.server.http;

import io.baton.platform.Clock;
import io.baton.sentinel.GroupView;
import io.baton.sentinel.GroupView.State;
import io.baton.sentinel.event.Event;
import io.baton.server.http.FailoverTiming.Outcome;
import io.baton.server.http.FailoverTiming.Step;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads from one group's events where its failovers begin, pass from step to step, and end. */
final class FailoverTracker {
    /** An older vote was for an attempt that came to nothing. */
    private static final long VOTE_LIFE_MILLIS = 10_000;

    private final Clock clock;
    private final Supplier<GroupView.Master> master;
    private @Nullable FailoverTiming running;
    private @Nullable FailoverTiming ended;
    // Between election and promotion, the same events end different steps.
    private Step preparing = Step.CHOOSE;
    private OptionalLong lastCompletedMillis = OptionalLong.empty();
    private long votedMillis = -VOTE_LIFE_MILLIS;
    private long count;

    FailoverTracker(Clock clock, Supplier<GroupView.Master> master) {
        this.clock = clock;
        this.master = master;
    }

    void onEvent(Event event) {
        boolean isAboutMaster = event.payload().startsWith("master ");
        switch (event.channel()) {
            case "+sdown" -> {
                if (isAboutMaster && running == null) {
                    begin(0).finish(Step.DETECT);
                }
            }
            case "-sdown", "+reset-master" -> {
                if (isAboutMaster) {
                    running = null;
                }
            }
            case "+odown" -> begin(0).finish(Step.AGREE);
            case "+try-failover" -> begin(0);
            case "+vote-for-leader" -> votedMillis = clock.monotonicMillis();
            case "+config-update-from" -> {
                long sinceVoteMillis = clock.monotonicMillis() - votedMillis;
                begin(sinceVoteMillis < VOTE_LIFE_MILLIS ? sinceVoteMillis : 0).finish(Step.FOLLOW);
            }
            case "+switch-master" -> count++;
            default -> {}
        }
        if (running != null) {
            advance(running, event.channel());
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

    /** Unless one is under way. A failover began when the master fell silent, and a handover so long ago. */
    private FailoverTiming begin(long handoverAgeMillis) {
        if (running == null) {
            GroupView.Master old = master.get();
            boolean isHandover = old.state() == State.UP;
            running = new FailoverTiming(
                    clock, isHandover, old.address(), isHandover ? handoverAgeMillis : old.silentMillis());
        }
        return running;
    }

    private void advance(FailoverTiming failover, String channel) {
        switch (channel) {
            case "+elected-leader" -> {
                failover.finish(Step.ELECT);
                preparing = Step.CHOOSE;
            }
            case "+selected-slave" -> {
                failover.finish(preparing);
                preparing = failover.isHandover() && preparing == Step.CHOOSE ? Step.CATCH_UP : preparing;
            }
            case "+failover-state-fence" -> {
                failover.finish(preparing);
                preparing = Step.FENCE;
            }
            case "+failover-state-send-slaveof-noone" -> failover.finish(preparing);
            case "+promoted-slave" -> failover.finish(Step.PROMOTE);
            case "+failover-end" -> {
                failover.finish(Step.REPOINT);
                complete(failover);
            }
            case "+switch-master" -> {
                // The leader announces the switch even while it is still repointing replicas.
                if (failover.stepMillis().containsKey(Step.FOLLOW)) {
                    complete(failover);
                }
            }
            default -> {
                if (channel.startsWith("-failover-abort-")) {
                    failover.abortAttempt(channel);
                }
            }
        }
        if (failover.outcome() != Outcome.RUNNING) {
            ended = failover;
            running = null;
        }
    }

    private void complete(FailoverTiming failover) {
        failover.complete(master.get().address());
        lastCompletedMillis = OptionalLong.of(failover.millis());
    }
}
