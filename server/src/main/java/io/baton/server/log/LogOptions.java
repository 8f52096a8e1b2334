package io.baton.server.log;

import io.baton.platform.Disk;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.nio.file.Path;
import java.util.List;

/** The log's options. They stand apart from {@link Logging}, for a node in another program runs without Logback. */
public final class LogOptions {
    /** The values of loglevel. */
    enum LogLevel {
        DEBUG,
        VERBOSE,
        NOTICE,
        WARNING,
        NOTHING
    }

    /** The values of log-format. */
    enum LineFormat {
        LEGACY,
        LOGFMT,
        JSON
    }

    /** The values of log-timestamp-format. */
    enum TimeFormat {
        LEGACY,
        ISO8601,
        MILLISECONDS
    }

    static final Option<LogLevel> LEVEL =
            Option.choice("loglevel", LogLevel.NOTICE).summary("How much is logged.");
    static final Option<String> FILE = Option.text("logfile", "")
            .immutable()
            .summary("The file to log to, which may be rotated at any time; empty for standard output.");
    static final Option<LineFormat> LINE_FORMAT = Option.choice("log-format", LineFormat.LEGACY)
            .newer()
            .summary("Lines as Redis writes them, or as logfmt or json.");
    static final Option<TimeFormat> TIME_FORMAT = Option.choice("log-timestamp-format", TimeFormat.LEGACY)
            .newer()
            .summary("Times as Redis writes them, or as iso8601 or milliseconds.");

    public static final List<Option<?>> ALL = List.of(LEVEL, FILE, LINE_FORMAT, TIME_FORMAT);

    private LogOptions() {}

    /** Throws a ConfigException if the log file could not be opened. It creates nothing. */
    public static void check(Config config, Disk disk) {
        Path file = config.path(config.get(FILE));
        if (!config.get(FILE).isEmpty()
                && (disk.isFolder(file) || !disk.isWritable(disk.exists(file) ? file : file.resolveSibling(".")))) {
            throw config.errorAt(FILE, "Can't open the log file: this user cannot write " + file);
        }
    }
}
