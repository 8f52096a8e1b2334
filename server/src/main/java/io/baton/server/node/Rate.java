package io.baton.server.node;

import java.util.Arrays;
import java.util.function.LongSupplier;

/** How fast a running total has grown over its last few samples. */
public final class Rate {
    private static final int SAMPLES = 16;

    private final LongSupplier total;
    private final long[] totals = new long[SAMPLES];
    private final long[] timesMillis = new long[SAMPLES];
    private int next;

    Rate(LongSupplier total) {
        this.total = total;
    }

    public double perSecond() {
        int last = (next + SAMPLES - 1) % SAMPLES;
        long millis = timesMillis[last] - timesMillis[next];
        // A total that was reset has no rate until its samples have been replaced.
        return millis == 0 ? 0 : Math.max(0, 1000.0 * (totals[last] - totals[next]) / millis);
    }

    void sample(long nowMillis) {
        if (timesMillis[next] == 0) {
            Arrays.fill(timesMillis, nowMillis);
        }
        totals[next] = total.getAsLong();
        timesMillis[next] = nowMillis;
        next = (next + 1) % SAMPLES;
    }
}
