package io.baton.server.persistence;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import io.baton.store.codec.RdbDialect;
import io.baton.store.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The options for dumps. */
public final class PersistenceOptions {
    /** Save once so many changes are this old. */
    public record SavePoint(long seconds, long changes) {}

    public static final Option<List<SavePoint>> SAVE = Option.of(
                    "save",
                    List.of(new SavePoint(3600, 1), new SavePoint(300, 100), new SavePoint(60, 10_000)),
                    new SavePoints())
            .mayBeBare()
            .summary("Pairs of seconds and changes after which a dump is saved; empty for never.");
    public static final Option<String> DBFILENAME = Option.text("dbfilename", "dump.rdb")
            .protectedOption()
            .checkedBy(name -> requireBareName(name, "dbfilename"))
            .summary("The dump's file in dir.");
    public static final Option<Boolean> COMPRESSION =
            Option.bool("rdbcompression", true).summary("Compress the strings in dumps, up to 1 MB each.");
    public static final Option<Boolean> CHECKSUM =
            Option.bool("rdbchecksum", true).immutable().summary("Write and verify a dump's checksum.");
    public static final Option<Boolean> STOP_WRITES = Option.bool("stop-writes-on-bgsave-error", true)
            .summary("Refuse writes while there are save points and the last save failed.");
    public static final Option<Boolean> INCREMENTAL_FSYNC = Option.bool("rdb-save-incremental-fsync", true)
            .summary("Sync a dump to the disk every 4 MB while it is written.");
    /** Whose format expiring fields are written in. */
    public enum FieldExpiryFormat {
        AUTO,
        REDIS,
        VALKEY;

        public RdbDialect dialectFor(Keyspace keyspace) {
            return this == AUTO ? keyspace.dialect() : this == VALKEY ? RdbDialect.VALKEY : RdbDialect.REDIS;
        }
    }

    public static final Option<FieldExpiryFormat> FIELD_EXPIRY_FORMAT = Option.choice(
                    "field-expiry-format", FieldExpiryFormat.AUTO)
            .batonOnly()
            .summary(
                    "Whose format files and DUMP use for expiring hash fields: redis, valkey, or auto for where the data came from.");
    public static final Option<Long> KEY_SAVE_DELAY = delay("rdb-key-save-delay", "saved");
    public static final Option<Long> KEY_LOAD_DELAY = delay("key-load-delay", "loaded");

    /** One of the append-only file's options. It is here because it decides whether a start loads the dump. */
    public static final Option<Boolean> APPEND_ONLY = Option.bool("appendonly", false)
            .fixedWhileLoading()
            .summary("Log every write to the append-only file, and start from that.");

    public static final List<Option<?>> ALL = List.of(
            FIELD_EXPIRY_FORMAT,
            SAVE,
            DBFILENAME,
            COMPRESSION,
            CHECKSUM,
            STOP_WRITES,
            INCREMENTAL_FSYNC,
            KEY_SAVE_DELAY,
            KEY_LOAD_DELAY,
            Option.integer("loading-process-events-interval-bytes", 2 << 20, 1024, Integer.MAX_VALUE)
                    .hidden()
                    .meaningless("Loading runs on a worker, so clients are answered throughout."),
            Option.choice("sanitize-dump-payload", Sanitizing.NO)
                    .meaningless("Every dump and payload is checked in full."));

    private enum Sanitizing {
        NO,
        YES,
        CLIENTS
    }

    private PersistenceOptions() {}

    static void requireBareName(String name, String option) {
        if (name.contains("/") || name.contains("\\")) {
            throw new ConfigException(option + " can't be a path, just a filename");
        }
    }

    private static Option<Long> delay(String name, String done) {
        return Option.integer(name, 0, Integer.MIN_VALUE, Integer.MAX_VALUE)
                .hidden()
                .summary("For tests: microseconds to wait per key " + done + "; if negative, one per so many keys.");
    }

    private static final class SavePoints implements Syntax<List<SavePoint>> {
        @Override
        public boolean takesSeveralWords() {
            return true;
        }

        @Override
        public List<SavePoint> parse(List<String> words, List<SavePoint> current) {
            List<SavePoint> points = new ArrayList<>();
            for (int at = 0; at < words.size() && !words.equals(List.of("")); at += 2) {
                long seconds = Decimal.parse(Bytes.of(words.get(at)));
                long changes = at + 1 < words.size() ? Decimal.parse(Bytes.of(words.get(at + 1))) : -1;
                if (seconds < 1 || changes < 0) {
                    throw new ConfigException("Invalid save parameters");
                }
                points.add(new SavePoint(seconds, changes));
            }
            return List.copyOf(points);
        }

        @Override
        public List<SavePoint> parseAnother(List<String> words, List<SavePoint> soFar) {
            List<SavePoint> more = parse(words, soFar);
            return words.equals(List.of(""))
                    ? more
                    : Stream.concat(soFar.stream(), more.stream()).toList();
        }

        @Override
        public String show(List<SavePoint> points) {
            return points.stream()
                    .map(point -> point.seconds() + " " + point.changes())
                    .collect(Collectors.joining(" "));
        }

        @Override
        public List<List<String>> lines(List<SavePoint> points) {
            return points.isEmpty()
                    ? List.of(List.of(""))
                    : points.stream()
                            .map(point -> List.of("" + point.seconds(), "" + point.changes()))
                            .toList();
        }
    }
}
