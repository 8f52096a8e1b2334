package io.baton.server.replication;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.server.aof.AppendOnlyFile;
import io.baton.server.aof.HistoryNotes;
import io.baton.server.config.Config;
import io.baton.server.persistence.DumpFeature;
import io.baton.server.persistence.SnapshotExport;
import io.baton.server.persistence.SnapshotImport;
import io.baton.store.codec.RdbDialect;
import io.baton.store.rdb.DumpMetadata;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What replication needs of the dump and the append-only file: snapshots to send, a loader for the master's, and how
 * much is on disk. No callback runs inside the call that asked for it.
 */
public final class ReplicationStorage {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicationStorage.class);

    private final Disk disk;
    /** How a master's snapshot gets into memory. */
    enum Intake {
        /** It becomes the dump file, and is loaded from there while clients get LOADING. */
        THROUGH_DUMP_FILE,
        /** It is loaded as it arrives, while clients get LOADING. */
        FROM_SOCKET,
        /** It is loaded as it arrives, while clients read the old data. */
        FROM_SOCKET_BESIDE_READS
    }

    private final Config config;
    private final EventLoop loop;
    private final DumpFeature dumps;
    private final AppendOnlyFile appendOnlyFile;
    private Supplier<@Nullable DataHistory> history = () -> null;

    public ReplicationStorage(
            Config config, EventLoop loop, DumpFeature dumps, AppendOnlyFile appendOnlyFile, Disk disk) {
        this.disk = disk;
        this.config = config;
        this.loop = loop;
        this.dumps = dumps;
        this.appendOnlyFile = appendOnlyFile;
    }

    /** The history of the dump that was loaded at the start; null if none was, or it does not say. */
    @Nullable
    DataHistory historyOfLoadedDump() {
        DumpMetadata dump = dumps.loadedAtStart();
        return dump == null ? null : historyOf(dump);
    }

    /** The history of whatever was loaded at the start, or null. */
    @Nullable
    DataHistory loadedHistory() {
        if (dumps.startsFromDump()) {
            return historyOfLoadedDump();
        }
        // As in Redis, a replica's own changes outlast a restart from a dump, and none from this file.
        DataHistory noted = appendOnlyFile.loadedHistory();
        return noted != null && noted.lineage().isAltered() ? noted.asInexact() : noted;
    }

    /** How far pings may have moved the offset past that history's, with no write. */
    long unrecordedBytes() {
        // Twice, for what was sent between the last look at the offset and the end.
        return dumps.startsFromDump() ? 0 : 2 * HistoryNotes.MAX_UNNOTED_BYTES;
    }

    /** Has the dumps and the append-only file record the data's history; null stands for none. */
    void recordHistory(Supplier<@Nullable DataHistory> current) {
        history = current;
        dumps.file().describeWith(() -> metadataOf(current.get()));
        appendOnlyFile.recordHistory(current);
    }

    /** Saves the data as it is now to a file of its own. No other snapshot may be running. */
    void saveCopy(Path file, Consumer<Optional<String>> onEnd) {
        dumps.saveCopy(file, metadataOf(history.get()), onEnd);
    }

    private static DumpMetadata metadataOf(@Nullable DataHistory history) {
        if (history == null) {
            return DumpMetadata.NONE;
        }
        // Redis would resume from its own fields, whatever Baton's say.
        return history.isExact()
                ? new DumpMetadata(history.id(), history.offset(), history.database(), history.encode(), false)
                : new DumpMetadata("", 0, 0, history.encode(), false);
    }

    /** Null if the dump does not say where in a history it stands. */
    private static @Nullable DataHistory historyOf(DumpMetadata dump) {
        DataHistory recorded = DataHistory.parse(dump.history());
        if (recorded != null) {
            // A tool that rewrites a dump may drop Redis's fields, and a smaller `databases` may void them.
            return recorded.id().equals(dump.replicationId()) ? recorded : recorded.asInexact();
        }
        return dump.replicationId().isEmpty()
                ? null
                : DataHistory.at(dump.replicationId(), dump.offset(), dump.streamDatabase());
    }

    /** False while another snapshot is being taken. */
    boolean canSnapshot() {
        return !dumps.snapshots().isBusy();
    }

    /** Whether the last snapshot only gave way to other work, such as a {@code SAVE}. */
    boolean wasSnapshotAborted() {
        return dumps.snapshots().wasAborted();
    }

    /** Starts a snapshot of the data as it is now, with the position in its auxiliary fields. */
    SnapshotReader snapshot(
            DataHistory position,
            SnapshotReader.SnapshotKind kind,
            RdbDialect reader,
            SnapshotReader.Listener listener) {
        DumpMetadata metadata = metadataOf(position).writtenFor(reader);
        var adapter = new ExportAdapter(
                listener, kind == SnapshotReader.SnapshotKind.DISK ? this::deleteDumpIfUnwanted : () -> {});
        SnapshotExport export = kind == SnapshotReader.SnapshotKind.DISK
                ? dumps.exportThroughFile(metadata, adapter)
                : dumps.exportDirectly(metadata, kind == SnapshotReader.SnapshotKind.DISKLESS, adapter);
        return new SnapshotReader() {
            @Override
            public void read() {
                export.read();
            }

            @Override
            public void cancel() {
                export.cancel();
            }
        };
    }

    /** Starts to take in a snapshot whose size is given, or -1. */
    SnapshotLoader load(Intake intake, long sizeBytes, SnapshotLoader.Listener listener) {
        boolean throughFile = intake == Intake.THROUGH_DUMP_FILE;
        SnapshotImport incoming =
                dumps.startImport(sizeBytes, throughFile && keepsSyncFiles(), new ImportAdapter(listener, throughFile));
        if (!throughFile) {
            beginLoading(incoming, intake);
        }
        return new SnapshotLoader() {
            @Override
            public boolean write(Bytes chunk) {
                return incoming.write(chunk);
            }

            @Override
            public void finish() {
                incoming.finish();
                if (throughFile) {
                    beginLoading(incoming, intake);
                }
            }

            @Override
            public void cancel() {
                incoming.cancel();
            }
        };
    }

    void abortOwnSnapshot() {
        dumps.abortOwnSnapshot("a member needs a snapshot");
    }

    /** Overrides {@code no-appendfsync-on-rewrite} while the condition holds. */
    void insistOnFsyncWhile(BooleanSupplier condition) {
        appendOnlyFile.insistOnFsyncWhile(condition);
    }

    boolean hasAppendOnlyFile() {
        return appendOnlyFile.isEnabled();
    }

    /** Whether that file is on, with {@code appendfsync always}. */
    boolean syncsEachWrite() {
        return appendOnlyFile.syncsEachWrite();
    }

    /** Notes in that file, if it is on, where the data so far stands. */
    void mark(String text) {
        appendOnlyFile.mark(text);
    }

    /** The last such note in the file that was loaded; empty if there was none. */
    String loadedMark() {
        return appendOnlyFile.loadedMark();
    }

    /** Turns true once every write so far is in the append-only file and on disk; never, if there is no such file. */
    BooleanSupplier fsyncOfWritesSoFar() {
        return appendOnlyFile.fsyncOfWritesSoFar();
    }

    /** The listener runs whenever more of that file is on disk. */
    void onFsync(Runnable listener) {
        appendOnlyFile.onFsync(listener);
    }

    /** False if the options ask that no data stay on the disk. */
    boolean keepsSyncFiles() {
        return !config.get(ReplicationOptions.DELETE_SYNC_FILES) || dumps.file().hasSavePoints() || hasAppendOnlyFile();
    }

    /** The export has the file open by now, and can read it to its end. */
    private void deleteDumpIfUnwanted() {
        if (!keepsSyncFiles()) {
            LOG.info("Removing the RDB file used to feed replicas in a persistence-less instance");
            Path dump = dumps.file().path();
            loop.offload(
                    () -> disk.delete(dump),
                    deleted -> {},
                    failure -> LOG.warn("Cannot remove {}: {}", dump, failure.toString()));
        }
    }

    private static void beginLoading(SnapshotImport incoming, Intake intake) {
        LOG.info("MASTER <-> REPLICA sync: Loading DB in memory");
        if (intake != Intake.FROM_SOCKET_BESIDE_READS) {
            incoming.refuseClients();
        }
    }

    private record ExportAdapter(SnapshotReader.Listener target, Runnable whenReady)
            implements SnapshotExport.Listener {
        @Override
        public void onReady(long sizeBytes) {
            whenReady.run();
            target.onReady(sizeBytes);
        }

        @Override
        public void onChunk(Bytes chunk) {
            target.onChunk(chunk);
        }

        @Override
        public void onEnd() {
            target.onEnd();
        }

        @Override
        public void onFailed(String reason) {
            target.onFailed(reason);
        }
    }

    private record ImportAdapter(SnapshotLoader.Listener target, boolean throughFile)
            implements SnapshotImport.Listener {
        @Override
        public void onDrained() {
            target.onDrained();
        }

        @Override
        public void onLoaded(DumpMetadata metadata) {
            LOG.info("MASTER <-> REPLICA sync: Flushing old data");
            target.onLoaded(DataHistory.parse(metadata.history()), Math.max(0, metadata.streamDatabase()));
        }

        @Override
        public void onFailed(String reason, boolean isUnsupported) {
            target.onFailed((throughFile ? "from disk: " : "from socket: ") + reason, isUnsupported);
        }
    }
}
