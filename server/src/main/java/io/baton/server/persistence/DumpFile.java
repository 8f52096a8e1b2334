package io.baton.server.persistence;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;
import static io.baton.server.command.CommandFlag.NO_MULTI;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Disk;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.rdb.DumpMetadata;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Saves the dump file, for {@code SAVE}, {@code BGSAVE} and save points, and refuses writes while saving fails. */
public final class DumpFile implements Gate {
    private static final Logger LOG = LoggerFactory.getLogger(DumpFile.class);
    private static final long RETRY_MILLIS = 5000;
    private static final String MISCONF =
            "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to"
                    + " persist to disk. Commands that may modify the data set are disabled, because this instance is configured to"
                    + " report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the"
                    + " Redis logs for details about the RDB error.";

    private final Disk disk;
    private final long processId;
    private final Clock clock;
    private final Config config;
    private final Keyspace keyspace;
    private final SnapshotRunner snapshots;
    private final CallRunner runner;

    /** The SAVE commands that no snapshot has been started for. Each client sends one at a time. */
    private final List<Consumer<Command.Handler>> unserved = new ArrayList<>();

    private boolean isServingSave;
    private Supplier<DumpMetadata> position = () -> DumpMetadata.NONE;
    private long changesAtLastSave;
    private long lastSaveMillis;
    private long lastAttemptMillis;
    private long lastDurationSeconds = -1;
    private long lastFrozenBytes;
    private long saves;
    private boolean failing;
    private boolean scheduled;

    DumpFile(
            Clock clock,
            Config config,
            Keyspace keyspace,
            SnapshotRunner snapshots,
            Disk disk,
            long processId,
            CallRunner runner) {
        this.runner = runner;
        this.disk = disk;
        this.processId = processId;
        this.clock = clock;
        this.config = config;
        this.keyspace = keyspace;
        this.snapshots = snapshots;
        lastSaveMillis = clock.wallMillis();
    }

    List<Command> commands() {
        return List.of(
                Command.named("save")
                        .summary("Saves the dump, and answers when it is on the disk.")
                        .in(CommandFamily.SERVER, "1.0.0")
                        .arity(1)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                        .runs(this::save),
                Command.named("bgsave")
                        .summary("Saves the dump while commands go on.")
                        .in(CommandFamily.SERVER, "1.0.0")
                        .syntax("[operation(SCHEDULE|CANCEL)]")
                        .arity(-1)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                        .runs(this::saveInBackground),
                Command.named("lastsave")
                        .summary("Returns when the dump was last saved, as Unix time.")
                        .in(CommandFamily.SERVER, "1.0.0")
                        .arity(1)
                        .flags(LOADING, STALE, FAST)
                        .categories(AclCategory.ADMIN, AclCategory.DANGEROUS)
                        .tips("nondeterministic_output")
                        .runs(call -> call.reply().integer(lastSaveMillis / 1000)));
    }

    /** Tells dumps where to get the data's place in the replication history. */
    public void describeWith(Supplier<DumpMetadata> current) {
        position = current;
    }

    public Path path() {
        return config.path(config.get(PersistenceOptions.DBFILENAME));
    }

    public boolean hasSavePoints() {
        return !config.get(PersistenceOptions.SAVE).isEmpty();
    }

    /** Holds the loop, and ends any other snapshot first. Returns false, having logged why, if it fails. */
    public boolean saveNow() {
        snapshots.abort("a blocking save took its place");
        try {
            snapshots.writeNow(position.get(), newTarget());
            // It holds all that a save which was still to start would.
            scheduled = false;
            saved(keyspace.changes());
            return true;
        } catch (IOException failure) {
            logFailure(DiskJobs.describe(failure));
            return false;
        }
    }

    @Override
    public @Nullable String refusal(Call call) {
        boolean refuses = failing && hasSavePoints() && config.get(PersistenceOptions.STOP_WRITES);
        return refuses ? MISCONF : null;
    }

    Cancellable saveInBackground(
            SnapshotRunner.Purpose purpose,
            DumpMetadata metadata,
            SnapshotTarget target,
            Consumer<Optional<String>> onEnd) {
        long changes = keyspace.changes();
        long startedMillis = clock.monotonicMillis();
        lastAttemptMillis = startedMillis;
        scheduled = false;
        saves++;
        LOG.info("Background saving started by pid {}", processId);
        return snapshots.start(purpose, metadata, true, target, failure -> {
            lastDurationSeconds = (clock.monotonicMillis() - startedMillis) / 1000;
            lastFrozenBytes = snapshots.peakFrozenBytes();
            if (failure.isEmpty()) {
                saved(changes);
                LOG.info("Background saving terminated with success");
            } else {
                logFailure(failure.get());
                LOG.warn("Background saving error");
                failing |= !snapshots.wasAborted();
            }
            onEnd.accept(failure);
        });
    }

    /** No other snapshot may be running. {@code onEnd} runs whether or not the save succeeds. */
    void saveInBackground(Runnable onEnd) {
        saveInBackground(SnapshotRunner.Purpose.SAVE, position.get(), newTarget(), failure -> onEnd.run());
    }

    void saveWhenIdle() {
        scheduled = true;
    }

    SnapshotTarget newTarget() {
        return new FileTarget(disk, path(), config.get(PersistenceOptions.INCREMENTAL_FSYNC));
    }

    /** Starts a save if one is due and nothing is in its way. */
    void saveIfDue() {
        if (!unserved.isEmpty() && !snapshots.isBusy()) {
            serveSaves();
        }
        if (snapshots.isBusy() || (failing && clock.monotonicMillis() - lastAttemptMillis < RETRY_MILLIS)) {
            return;
        }
        for (PersistenceOptions.SavePoint point : config.get(PersistenceOptions.SAVE)) {
            // Writes are refused while saving fails, so waiting for more of them would be waiting for ever.
            if (failing
                    || (unsavedChanges() >= point.changes()
                            && (clock.wallMillis() - lastSaveMillis) / 1000 >= point.seconds())) {
                LOG.info("{} changes in {} seconds. Saving...", point.changes(), point.seconds());
                scheduled = true;
                break;
            }
        }
        if (scheduled) {
            saveInBackground(SnapshotRunner.Purpose.SAVE, position.get(), newTarget(), ignored -> {});
        }
    }

    /** Drops a running save and asks for a new one, so that a restart does not undo {@code FLUSHALL}. */
    void onFlushedAll() {
        if (snapshots.isRunning(SnapshotRunner.Purpose.SAVE)) {
            snapshots.abort("the data was flushed");
        }
        scheduled |= hasSavePoints();
    }

    /** Notes that the data was just loaded, so that no change is unsaved. */
    void onLoaded() {
        changesAtLastSave = keyspace.changes();
    }

    void addTo(Info.Fields fields) {
        long runningSeconds = snapshots.runningSeconds(SnapshotRunner.Purpose.SAVE, SnapshotRunner.Purpose.REPLICAS);
        fields.add("rdb_changes_since_last_save", unsavedChanges())
                .add("rdb_bgsave_in_progress", runningSeconds >= 0)
                .add("rdb_last_save_time", lastSaveMillis / 1000)
                .add("rdb_last_bgsave_status", failing ? "err" : "ok")
                .add("rdb_last_bgsave_time_sec", lastDurationSeconds)
                .add("rdb_current_bgsave_time_sec", runningSeconds)
                .add("rdb_saves", saves)
                .add("rdb_last_cow_size", lastFrozenBytes);
    }

    void resetStatistics() {
        saves = 0;
    }

    private void save(Call call) {
        if (!isServingSave) {
            requireNoSave();
        }
        if (!call.mayBlock()) {
            saves++;
            answerSave(call, saveNow());
            return;
        }
        unserved.add(runner.finishLater(call));
        if (!isServingSave) {
            snapshots.abort("SAVE took its place");
            serveSaves();
        }
    }

    /** No other snapshot may be running. One that is aborted is taken again at a later tick. */
    private void serveSaves() {
        List<Consumer<Command.Handler>> served = List.copyOf(unserved);
        unserved.clear();
        isServingSave = true;
        saves++;
        long changes = keyspace.changes();
        // It will hold all that a save which is still to start would.
        boolean wasScheduled = scheduled;
        scheduled = false;
        snapshots.start(SnapshotRunner.Purpose.SAVE, position.get(), true, newTarget(), failure -> {
            isServingSave = false;
            scheduled |= wasScheduled && failure.isPresent();
            if (snapshots.wasAborted()) {
                unserved.addAll(served);
                return;
            }
            failure.ifPresentOrElse(this::logFailure, () -> saved(changes));
            served.forEach(rest -> rest.accept(call -> answerSave(call, failure.isEmpty())));
        });
    }

    private static void answerSave(Call call, boolean succeeded) {
        if (!succeeded) {
            throw new CommandException("ERR");
        }
        call.reply().ok();
    }

    private void saveInBackground(Call call) {
        if (call.size() == 2 && call.is(1, "cancel")) {
            cancelSave(call);
            return;
        }
        if (call.size() > 2 || (call.size() == 2 && !call.is(1, "schedule"))) {
            throw CommandException.syntax();
        }
        requireNoSave();
        if (!snapshots.isBusy() && !call.isNested()) {
            saveInBackground(SnapshotRunner.Purpose.SAVE, position.get(), newTarget(), ignored -> {});
            call.reply().status("Background saving started");
        } else if (call.size() == 2 || call.isNested()) {
            scheduled = true;
            call.reply().status("Background saving scheduled");
        } else {
            throw CommandException.error(
                    "Another child process is active (AOF?): can't BGSAVE right now. Use BGSAVE SCHEDULE"
                            + " in order to schedule a BGSAVE whenever possible.");
        }
    }

    private void cancelSave(Call call) {
        if (snapshots.isRunning(SnapshotRunner.Purpose.SAVE)) {
            snapshots.abort("it was cancelled");
            call.reply().status("Background saving cancelled");
        } else if (scheduled) {
            scheduled = false;
            call.reply().status("Scheduled background saving cancelled");
        } else {
            throw CommandException.error("Background saving is currently not in progress or scheduled");
        }
    }

    private void requireNoSave() {
        if (snapshots.isRunning(SnapshotRunner.Purpose.SAVE) || snapshots.isRunning(SnapshotRunner.Purpose.REPLICAS)) {
            throw CommandException.error("Background save already in progress");
        }
    }

    long unsavedChanges() {
        return keyspace.changes() - changesAtLastSave;
    }

    private void saved(long changes) {
        changesAtLastSave = changes;
        lastSaveMillis = clock.wallMillis();
        failing = false;
        LOG.info("DB saved on disk");
    }

    private void logFailure(String reason) {
        LOG.warn("Failed saving the DB to {}: {}", path(), reason);
    }
}
