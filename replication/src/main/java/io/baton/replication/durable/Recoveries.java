package io.baton.replication.durable;

import io.baton.platform.Clock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Remembers that the group came back by {@code sync-recovery}, for as long as an operator should be told. */
final class Recoveries {
    private static final Logger LOG = LoggerFactory.getLogger(Recoveries.class);
    private static final long REMEMBER_MILLIS = 24 * 3_600_000;

    private final Clock clock;
    private long epoch;
    private long atMillis;

    Recoveries(Clock clock) {
        this.clock = clock;
    }

    void onRecovered(long inEpoch) {
        epoch = inEpoch;
        atMillis = clock.monotonicMillis();
        LOG.warn("{}.", problem());
    }

    void forget() {
        epoch = 0;
    }

    /** Zero if there was none lately. */
    long epoch() {
        return clock.monotonicMillis() - atMillis < REMEMBER_MILLIS ? epoch : 0;
    }

    @Nullable
    String problem() {
        return epoch() == 0
                ? null
                : "The group recovered in epoch " + epoch
                        + " with the most that any member held, after a majority had crashed."
                        + " The last writes may be missing. CONFIG RESETSTAT clears this note";
    }
}
