package io.baton.platform.client;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Link;
import org.jspecify.annotations.Nullable;

/** Calls back when a link that owes a reply has neither brought nor taken bytes for some time. */
final class IdleTimer {
    private final Clock clock;
    private final long timeoutMillis;
    private final Runnable onTimeout;
    private @Nullable Cancellable timer;
    private long progressMillis;
    private long unsentBytes;

    /** A timeout of zero turns the timer off. */
    IdleTimer(Clock clock, long timeoutMillis, Runnable onTimeout) {
        this.clock = clock;
        this.timeoutMillis = timeoutMillis;
        this.onTimeout = onTimeout;
    }

    /** Starts the time, unless it is running. */
    void start(Link link) {
        if (timeoutMillis > 0 && timer == null) {
            progressMillis = clock.monotonicMillis();
            timer = clock.schedule(timeoutMillis, () -> check(link));
        }
    }

    /** Call after writing, so that what leaves from now on counts as progress. */
    void noteUnsent(Link link) {
        unsentBytes = link.unsentBytes();
    }

    void onProgress(Link link) {
        if (timer != null) {
            progressMillis = clock.monotonicMillis();
            unsentBytes = link.unsentBytes();
        }
    }

    void stop() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }

    private void check(Link link) {
        // A link reports only the end of a long write, so its progress has to be looked up.
        if (link.unsentBytes() < unsentBytes) {
            onProgress(link);
        }
        long leftMillis = progressMillis + timeoutMillis - clock.monotonicMillis();
        if (leftMillis > 0) {
            timer = clock.schedule(leftMillis, () -> check(link));
        } else {
            timer = null;
            onTimeout.run();
        }
    }
}
