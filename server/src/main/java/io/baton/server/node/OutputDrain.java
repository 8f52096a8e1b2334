package io.baton.server.node;

import io.baton.platform.Clock;
import java.util.function.LongSupplier;

/** Delays the exit until replies and the replicas' streams are sent, but not for a peer that reads nothing. */
final class OutputDrain {
    private static final long POLL_MILLIS = 5;
    private static final long MAX_STALL_MILLIS = 500;
    private static final long MAX_TOTAL_MILLIS = 10_000;

    private final Clock clock;
    private final LongSupplier unsentBytes;
    private final Runnable exit;
    private final long startedMillis;
    private long leastUnsentBytes = Long.MAX_VALUE;
    private long progressMillis;

    private OutputDrain(Clock clock, LongSupplier unsentBytes, Runnable exit) {
        this.clock = clock;
        this.unsentBytes = unsentBytes;
        this.exit = exit;
        startedMillis = clock.monotonicMillis();
    }

    static void untilSent(Clock clock, LongSupplier unsentBytes, Runnable exit) {
        new OutputDrain(clock, unsentBytes, exit).check();
    }

    private void check() {
        long unsent = unsentBytes.getAsLong();
        long nowMillis = clock.monotonicMillis();
        if (unsent < leastUnsentBytes) {
            leastUnsentBytes = unsent;
            progressMillis = nowMillis;
        }
        if (unsent == 0
                || nowMillis - progressMillis > MAX_STALL_MILLIS
                || nowMillis - startedMillis > MAX_TOTAL_MILLIS) {
            exit.run();
        } else {
            clock.schedule(POLL_MILLIS, this::check);
        }
    }
}
