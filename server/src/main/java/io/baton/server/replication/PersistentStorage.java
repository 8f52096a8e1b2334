package io.baton.server.replication;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.protocol.Bytes;
import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.replication.StreamPosition;
import io.baton.server.aof.AppendOnlyFile;
import io.baton.server.config.Config;
import io.baton.server.persistence.DumpFeature;
import io.baton.server.persistence.SnapshotExport;
import io.baton.server.persistence.SnapshotImport;
import io.baton.store.rdb.DumpMetadata;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lends the server's snapshots and loader to replication, and translates between dumps' annotations and positions. */
public final class PersistentStorage implements Storage {
    private static final Logger LOG = LoggerFactory.getLogger(PersistentStorage.class);

    private final Disk disk;
    private final Config config;
    private final EventLoop loop;
    private final DumpFeature persistence;
    private final AppendOnlyFile appendOnlyFile;

    public PersistentStorage(
            Config config, EventLoop loop, DumpFeature persistence, AppendOnlyFile appendOnlyFile, Disk disk) {
        this.disk = disk;
        this.config = config;
        this.loop = loop;
        this.persistence = persistence;
        this.appendOnlyFile = appendOnlyFile;
    }

    @Override
    public @Nullable StreamPosition positionAtStart() {
        DumpMetadata dump = persistence.loadedAtStart();
        return dump == null ? null : positionOf(dump);
    }

    @Override
    public void recordInDumps(Supplier<@Nullable StreamPosition> position) {
        persistence.dumps().annotateWith(() -> annotationsOf(position.get()));
    }

    private static DumpMetadata annotationsOf(@Nullable StreamPosition position) {
        return position == null
                ? DumpMetadata.NONE
                : new DumpMetadata(position.id(), position.offset(), position.database(), false);
    }

    /** Null if the dump does not say where in a history it stands. */
    private static @Nullable StreamPosition positionOf(DumpMetadata dump) {
        return dump.replicationId().matches("\\p{Alnum}{40}") && dump.offset() >= 0
                ? new StreamPosition(dump.replicationId(), dump.offset(), Math.max(0, dump.streamDatabase()))
                : null;
    }

    @Override
    public boolean canSnapshot() {
        return !persistence.snapshots().isBusy();
    }

    @Override
    public SnapshotReader snapshot(
            StreamPosition position, SnapshotReader.SnapshotKind kind, SnapshotReader.Listener listener) {
        DumpMetadata annotations = annotationsOf(position);
        var adapter = new ExportAdapter(
                listener, kind == SnapshotReader.SnapshotKind.DISK ? this::deleteDumpIfUnwanted : () -> {});
        SnapshotExport export = kind == SnapshotReader.SnapshotKind.DISK
                ? persistence.exportThroughFile(annotations, adapter)
                : persistence.exportDirectly(annotations, kind == SnapshotReader.SnapshotKind.DISKLESS, adapter);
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

    @Override
    public SnapshotLoader load(Intake intake, long sizeBytes, SnapshotLoader.Listener listener) {
        boolean throughFile = intake == Intake.THROUGH_DUMP_FILE;
        SnapshotImport incoming = persistence.startImport(
                sizeBytes, throughFile && keepsSyncFiles(), new ImportAdapter(listener, throughFile));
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

    @Override
    public boolean hasAppendOnlyFile() {
        return appendOnlyFile.isEnabled();
    }

    @Override
    public boolean syncsEachWrite() {
        return appendOnlyFile.syncsEachWrite();
    }

    @Override
    public void mark(String text) {
        appendOnlyFile.mark(text);
    }

    @Override
    public String loadedMark() {
        return appendOnlyFile.loadedMark();
    }

    @Override
    public BooleanSupplier fsyncOfWritesSoFar() {
        return appendOnlyFile.fsyncOfWritesSoFar();
    }

    @Override
    public void onFsync(Runnable listener) {
        appendOnlyFile.onFsync(listener);
    }

    private boolean keepsSyncFiles() {
        return !config.get(ReplicationOptions.DELETE_SYNC_FILES)
                || persistence.dumps().hasSavePoints()
                || hasAppendOnlyFile();
    }

    /** The export has the file open by now, and can read it to its end. */
    private void deleteDumpIfUnwanted() {
        if (!keepsSyncFiles()) {
            LOG.info("Removing the RDB file used to feed replicas in a persistence-less instance");
            Path dump = persistence.dumps().file();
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
        public void onLoaded(DumpMetadata annotations) {
            LOG.info("MASTER <-> REPLICA sync: Flushing old data");
            target.onLoaded(Math.max(0, annotations.streamDatabase()));
        }

        @Override
        public void onFailed(String reason) {
            target.onFailed((throughFile ? "from disk: " : "from socket: ") + reason);
        }
    }
}
