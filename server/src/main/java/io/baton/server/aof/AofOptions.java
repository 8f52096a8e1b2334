package io.baton.server.aof;

import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.persistence.PersistenceOptions;
import java.util.List;

/** The options for the append-only file. */
public final class AofOptions {
    enum FsyncPolicy {
        EVERYSEC,
        ALWAYS,
        NO
    }

    static final Option<String> FILE_NAME = Option.text("appendfilename", "appendonly.aof")
            .immutable()
            .checkedBy(name -> requireName(name, "appendfilename", "filename"))
            .summary("How the names of the append-only file's parts begin.");
    static final Option<String> FOLDER_NAME = Option.text("appenddirname", "appendonlydir")
            .immutable()
            .checkedBy(name -> requireName(name, "appenddirname", "dirname"))
            .summary("The folder in dir that holds the append-only file's parts.");
    static final Option<FsyncPolicy> FSYNC = Option.choice("appendfsync", FsyncPolicy.EVERYSEC)
            .summary("When writes are synced to the disk: before each reply, every second, or as the system likes.");
    static final Option<Boolean> NO_FSYNC_ON_REWRITE = Option.bool("no-appendfsync-on-rewrite", false)
            .summary("Do not sync the append-only file while a snapshot is being written.");
    static final Option<Long> REWRITE_PERCENTAGE = Option.integer(
                    "auto-aof-rewrite-percentage", 100, 0, Integer.MAX_VALUE)
            .summary("Rewrite the append-only file once it has grown by so much; 0 for never.");
    static final Option<Long> REWRITE_MIN_SIZE = Option.memory("auto-aof-rewrite-min-size", 64 << 20, 0, Long.MAX_VALUE)
            .summary("The size up to which the append-only file is not rewritten automatically.");
    static final Option<Boolean> LOAD_TRUNCATED = Option.bool("aof-load-truncated", true)
            .summary("At the start, cut off an unfinished last command or transaction instead of exiting.");
    static final Option<Boolean> RDB_PREAMBLE =
            Option.bool("aof-use-rdb-preamble", true).summary("Write the base as a dump instead of as commands.");
    static final Option<Boolean> TIMESTAMPS = Option.bool("aof-timestamp-enabled", false)
            .summary("Note the time in the append-only file, for recovery up to a moment.");
    static final Option<Boolean> INCREMENTAL_FSYNC = Option.bool("aof-rewrite-incremental-fsync", true)
            .summary("Sync a new base to the disk every 4 MB while it is written.");
    static final Option<Boolean> KEEP_HISTORY =
            Option.bool("aof-disable-auto-gc", false).summary("Keep the parts that a rewrite has replaced.");

    public static final List<Option<?>> ALL = List.of(
            PersistenceOptions.APPEND_ONLY,
            FILE_NAME,
            FOLDER_NAME,
            FSYNC,
            NO_FSYNC_ON_REWRITE,
            REWRITE_PERCENTAGE,
            REWRITE_MIN_SIZE,
            LOAD_TRUNCATED,
            RDB_PREAMBLE,
            TIMESTAMPS,
            INCREMENTAL_FSYNC,
            KEEP_HISTORY,
            Option.bool("replica-ignore-disk-write-errors", false)
                    .meaningless("A replica whose disk fails never exits: it keeps the writes until the disk works."));

    private AofOptions() {}

    private static void requireName(String name, String option, String kind) {
        if (name.isEmpty()) {
            throw new ConfigException(option + " can't be empty");
        }
        if (!Manifest.isBareName(name)) {
            throw new ConfigException(option + " can't be a path, just a " + kind);
        }
    }
}
