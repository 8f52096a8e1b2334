package io.baton.server.persistence;

import io.baton.platform.Cancellable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Saves the dump in the background while a shutdown waits for replicas, because a supervisor may kill the process
 * before the wait is over. Writes are paused by then, so this dump has them all.
 */
final class EarlySave {
    private static final Logger LOG = LoggerFactory.getLogger(EarlySave.class);

    private final DumpFile dumpFile;
    private final SnapshotRunner snapshots;
    private boolean isRunning;
    private Runnable onEnd = () -> {};

    EarlySave(DumpFile dumpFile, SnapshotRunner snapshots) {
        this.dumpFile = dumpFile;
        this.snapshots = snapshots;
    }

    void start() {
        if (isRunning || dumpFile.unsavedChanges() == 0) {
            return;
        }
        if (snapshots.isRunning(SnapshotRunner.Purpose.SAVE)) {
            snapshots.abort("it may lack the last writes before the shutdown");
        }
        if (snapshots.isBusy()) {
            dumpFile.saveWhenIdle();
            return;
        }
        LOG.info("Saving the DB while the shutdown waits.");
        isRunning = true;
        dumpFile.saveInBackground(() -> {
            isRunning = false;
            onEnd.run();
        });
    }

    /** The final save would throw this one's work away, and might itself be cut short. */
    Cancellable await(Runnable ready) {
        if (!isRunning) {
            ready.run();
            return Cancellable.NOTHING;
        }
        onEnd = ready;
        return () -> onEnd = () -> {};
    }
}
