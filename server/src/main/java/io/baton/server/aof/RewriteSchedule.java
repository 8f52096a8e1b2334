package io.baton.server.aof;

import io.baton.platform.Clock;
import io.baton.server.config.Config;
import io.baton.server.node.Info;
import io.baton.server.persistence.SnapshotRunner;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when the file is rewritten, and counts how that went. */
final class RewriteSchedule {
    private static final Logger LOG = LoggerFactory.getLogger(RewriteSchedule.class);
    private static final long RETRY_MILLIS = 1000;
    private static final int FAILURES_BEFORE_BACKING_OFF = 3;
    private static final long MAX_BACKOFF_MINUTES = 60;

    private final long processId;
    private final Clock clock;
    private final Config config;
    private final SnapshotRunner snapshots;
    private boolean scheduled;
    private long startedMillis = -1;
    private long failedMillis;
    private long lastDurationSeconds = -1;
    private long lastFrozenBytes;
    private long count;
    private long failuresInARow;
    private boolean lastFailed;

    RewriteSchedule(Clock clock, Config config, SnapshotRunner snapshots, long processId) {
        this.processId = processId;
        this.clock = clock;
        this.config = config;
        this.snapshots = snapshots;
    }

    void schedule(boolean on) {
        scheduled = on;
        failedMillis = 0;
    }

    boolean isScheduled() {
        return scheduled;
    }

    boolean isDue() {
        return scheduled && clock.monotonicMillis() - failedMillis >= RETRY_MILLIS;
    }

    boolean isDueToGrowth(long sizeBytes, long baseBytes) {
        long percentage = config.get(AofOptions.REWRITE_PERCENTAGE);
        long growth = 100 * sizeBytes / Math.max(1, baseBytes) - 100;
        boolean due = percentage > 0
                && sizeBytes > config.get(AofOptions.REWRITE_MIN_SIZE)
                && growth >= percentage
                && clock.monotonicMillis() - failedMillis >= backoffMillis();
        if (due) {
            LOG.info("Starting automatic rewriting of AOF on {}% growth", growth);
        }
        return due;
    }

    void onStarted() {
        scheduled = false;
        startedMillis = clock.monotonicMillis();
        count++;
        LOG.info("Background append only file rewriting started by pid {}", processId);
    }

    void onCancelled() {
        LOG.info("Killing running AOF rewrite child: {}", processId);
        startedMillis = -1;
    }

    void onSucceeded() {
        end(false);
        failuresInARow = 0;
        LOG.info("Background AOF rewrite terminated with success");
        LOG.info("Background AOF rewrite finished successfully");
    }

    void onFailed(String reason, boolean mustBeRepeated) {
        end(true);
        failuresInARow++;
        failedMillis = clock.monotonicMillis();
        scheduled = mustBeRepeated;
        LOG.warn("Background AOF rewrite terminated with error: {}", reason);
        if (!mustBeRepeated && failuresInARow >= FAILURES_BEFORE_BACKING_OFF) {
            LOG.warn(
                    "Background AOF rewrite has repeatedly failed and triggered the limit, will retry in {} minutes",
                    backoffMillis() / 60_000);
        }
    }

    void addTo(Info.Fields fields) {
        fields.add("aof_rewrite_in_progress", startedMillis >= 0)
                .add("aof_rewrite_scheduled", scheduled)
                .add("aof_last_rewrite_time_sec", lastDurationSeconds)
                .add("aof_current_rewrite_time_sec", runningSeconds())
                .add("aof_last_bgrewrite_status", lastFailed ? "err" : "ok")
                .add("aof_rewrites", count)
                .add("aof_rewrites_consecutive_failures", failuresInARow)
                .add("aof_last_cow_size", lastFrozenBytes);
    }

    void resetStatistics() {
        count = 0;
        failuresInARow = 0;
    }

    private void end(boolean failed) {
        lastFailed = failed;
        lastDurationSeconds = runningSeconds();
        lastFrozenBytes = snapshots.peakFrozenBytes();
        startedMillis = -1;
    }

    private long runningSeconds() {
        return startedMillis < 0 ? -1 : (clock.monotonicMillis() - startedMillis) / 1000;
    }

    /** The wait after failures. Each failed rewrite leaves one more increment file, so retries must slow down. */
    private long backoffMillis() {
        long doublings = Math.min(failuresInARow - FAILURES_BEFORE_BACKING_OFF, 6);
        return doublings < 0 ? RETRY_MILLIS : 60_000 * Math.min(MAX_BACKOFF_MINUTES, 1L << doublings);
    }
}
