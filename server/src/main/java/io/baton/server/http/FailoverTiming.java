package io.baton.server.http;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.sentinel.event.EventKind;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Times one change of master, step by step. The time of a step that is tried again adds up. */
final class FailoverTiming {
    /** In the order in which they happen. */
    enum TimedStep {
        DETECT,
        AGREE,
        ELECT,
        CHOOSE,
        CATCH_UP,
        FENCE,
        PROMOTE,
        REPOINT,
        /** All that another sentinel did as the leader, until this one heard of the result. */
        FOLLOW
    }

    enum FailoverOutcome {
        RUNNING,
        COMPLETED,
        ABORTED
    }

    private final Map<TimedStep, Long> stepMillis = new EnumMap<>(TimedStep.class);
    private final Clock clock;
    private final boolean isHandover;
    private final Address from;
    private final long startedAtUnixMillis;
    private final long startedMillis;
    private long lapMillis;
    private FailoverOutcome outcome = FailoverOutcome.RUNNING;
    private @Nullable Address to;
    private @Nullable EventKind lastAbort;

    FailoverTiming(Clock clock, boolean isHandover, Address from, long ageMillis) {
        this.clock = clock;
        this.isHandover = isHandover;
        this.from = from;
        startedAtUnixMillis = clock.wallMillis() - ageMillis;
        startedMillis = clock.monotonicMillis() - ageMillis;
        lapMillis = startedMillis;
    }

    void finish(TimedStep step) {
        long nowMillis = clock.monotonicMillis();
        stepMillis.merge(step, nowMillis - lapMillis, Long::sum);
        lapMillis = nowMillis;
    }

    void complete(Address newMaster) {
        outcome = FailoverOutcome.COMPLETED;
        to = newMaster;
        lastAbort = null;
    }

    /** An abort ends a handover. The failover of a master that is down is tried again, so its timing goes on. */
    void abortAttempt(EventKind reason) {
        lastAbort = reason;
        if (isHandover) {
            outcome = FailoverOutcome.ABORTED;
            lapMillis = clock.monotonicMillis();
        }
    }

    boolean isHandover() {
        return isHandover;
    }

    FailoverOutcome outcome() {
        return outcome;
    }

    Address from() {
        return from;
    }

    @Nullable
    Address to() {
        return to;
    }

    /** The event that ended the last attempt, unless a later one succeeded. */
    @Nullable
    EventKind lastAbort() {
        return lastAbort;
    }

    long startedAtUnixMillis() {
        return startedAtUnixMillis;
    }

    long millis() {
        return (outcome == FailoverOutcome.RUNNING ? clock.monotonicMillis() : lapMillis) - startedMillis;
    }

    Map<TimedStep, Long> stepMillis() {
        return stepMillis;
    }
}
