package io.baton.server.replication;

import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.replication.StreamPosition;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What replication needs of persistence. As in the replication module, no callback runs inside the call that asked for it. */
public interface Storage {
    /** How a master's snapshot gets into memory. */
    enum Intake {
        /** It becomes the dump file, and is loaded from there while clients get LOADING. */
        THROUGH_DUMP_FILE,
        /** It is loaded as it arrives, while clients get LOADING. */
        FROM_SOCKET,
        /** It is loaded as it arrives, while clients read the old data. */
        FROM_SOCKET_BESIDE_READS
    }

    /** False while another snapshot is being taken. */
    boolean canSnapshot();

    /** Starts a snapshot of the data as it is now, with the position in its auxiliary fields. */
    SnapshotReader snapshot(
            StreamPosition position, SnapshotReader.SnapshotKind kind, SnapshotReader.Listener listener);

    /** Starts to take in a snapshot whose size is given, or -1. */
    SnapshotLoader load(Intake intake, long sizeBytes, SnapshotLoader.Listener listener);

    /** Where in a history the dump stands that was loaded at the start; null if none was, or it does not say. */
    @Nullable
    StreamPosition positionAtStart();

    /** Has every dump that is saved record where the data stands; null stands for no history. */
    void recordInDumps(Supplier<@Nullable StreamPosition> position);

    boolean hasAppendOnlyFile();

    /** Whether that file is on, with {@code appendfsync always}. */
    boolean syncsEachWrite();

    /** Notes in that file, if it is on, where the data so far stands. */
    void mark(String text);

    /** The last such note in the file that was loaded; empty if there was none. */
    String loadedMark();

    /** Turns true once every write so far is in the append-only file and on disk; never, if there is no such file. */
    BooleanSupplier fsyncOfWritesSoFar();

    /** The listener runs whenever more of that file is on disk. */
    void onFsync(Runnable listener);
}
