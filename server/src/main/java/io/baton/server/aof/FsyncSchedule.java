package io.baton.server.aof;

import io.baton.platform.EventLoop;
import io.baton.server.aof.AofOptions.FsyncPolicy;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Info;
import io.baton.server.persistence.DiskJobs;
import io.baton.server.persistence.SnapshotRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when the append-only file is synced, runs the sync of each second, and knows how much is on disk. */
final class FsyncSchedule {
    private static final Logger LOG = LoggerFactory.getLogger(FsyncSchedule.class);
    private static final long PERIOD_MILLIS = 1000;

    private final EventLoop loop;
    private final Setting<FsyncPolicy> policy;
    private final Setting<Boolean> yieldsToSnapshots;
    private final SnapshotRunner snapshots;
    private final IncrementFile increment;
    private final Consumer<String> onFailure;
    private final List<Runnable> listeners = new ArrayList<>();
    private BooleanSupplier isInsistedOn = () -> false;
    private long syncedBytes;
    private long startedMillis;
    private long delays;
    private boolean running;

    FsyncSchedule(
            EventLoop loop,
            Config config,
            SnapshotRunner snapshots,
            IncrementFile increment,
            Consumer<String> onFailure) {
        this.loop = loop;
        this.snapshots = snapshots;
        this.increment = increment;
        this.onFailure = onFailure;
        policy = config.setting(AofOptions.FSYNC);
        yieldsToSnapshots = config.setting(AofOptions.NO_FSYNC_ON_REWRITE);
    }

    void insistWhile(BooleanSupplier condition) {
        isInsistedOn = condition;
    }

    boolean isAlways() {
        return policy.get() == FsyncPolicy.ALWAYS;
    }

    boolean isDueAfterEachWrite() {
        return isAlways() && !isSuspended();
    }

    /** Syncs what is written, if a second has passed. */
    void syncIfDue(long writtenBytes) {
        long elapsedMillis = loop.monotonicMillis() - startedMillis;
        if (running && elapsedMillis >= 2 * PERIOD_MILLIS) {
            LOG.info("Asynchronous AOF fsync is taking too long (disk is busy?).");
            delays++;
            startedMillis = loop.monotonicMillis();
        }
        boolean wanted = policy.get() != FsyncPolicy.NO && !isSuspended() && writtenBytes > syncedBytes;
        if (wanted && !running && elapsedMillis >= PERIOD_MILLIS) {
            running = true;
            startedMillis = loop.monotonicMillis();
            loop.offload(
                    () -> {
                        increment.sync();
                        return writtenBytes;
                    },
                    reached -> {
                        running = false;
                        onReached(reached);
                    },
                    failure -> {
                        running = false;
                        onFailed(failure);
                    });
        }
    }

    void onReached(long bytes) {
        syncedBytes = Math.max(syncedBytes, bytes);
        listeners.forEach(Runnable::run);
    }

    void onFailed(Throwable failure) {
        LOG.warn("Fail to fsync the AOF file: {}", DiskJobs.describe(failure));
        onFailure.accept(DiskJobs.describe(failure));
    }

    void listen(Runnable listener) {
        listeners.add(listener);
    }

    long syncedBytes() {
        return syncedBytes;
    }

    void addTo(Info.Fields fields) {
        fields.add("aof_pending_bio_fsync", running).add("aof_delayed_fsync", delays);
    }

    void resetStatistics() {
        delays = 0;
    }

    private boolean isSuspended() {
        return yieldsToSnapshots.get() && snapshots.isBusy() && !isInsistedOn.getAsBoolean();
    }
}
