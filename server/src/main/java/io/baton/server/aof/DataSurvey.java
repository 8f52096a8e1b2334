package io.baton.server.aof;

import io.baton.platform.Platform;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Words;
import io.baton.server.command.CommandTable;
import io.baton.server.config.Config;
import io.baton.server.persistence.DiskJobs;
import io.baton.server.persistence.PersistenceOptions;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.DumpPayload;
import io.baton.store.rdb.RdbReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the files that a start would load, without keeping or changing them, and reports what would not load. It blocks. */
public final class DataSurvey {
    private final Config config;
    private final Platform platform;
    private final Keyspace scratch;
    private final CommandTable commands;
    private final Consumer<String> findings;

    public DataSurvey(
            Config config, Platform platform, Keyspace scratch, CommandTable commands, Consumer<String> findings) {
        this.config = config;
        this.platform = platform;
        this.scratch = scratch;
        this.commands = commands;
        this.findings = findings;
    }

    public void run() {
        Path dump = config.path(config.get(PersistenceOptions.DBFILENAME));
        if (config.get(PersistenceOptions.APPEND_ONLY)) {
            var folder = new AofFolder(config, platform.disk());
            attempt(
                    folder.manifestFile(),
                    () -> folder.filesAsTheyAre().forEach(part -> attempt(part, () -> readPart(part, folder))));
        } else if (platform.disk().exists(dump)) {
            attempt(dump, () -> {
                try (InputStream source = platform.disk().read(dump)) {
                    new RdbReader(source, scratch, platform.workers())
                            .survey(config.get(PersistenceOptions.CHECKSUM), finding -> report(dump, finding));
                }
            });
        }
    }

    private interface Reading {
        void run() throws IOException;
    }

    private void attempt(Path file, Reading reading) {
        try {
            reading.run();
        } catch (IOException failure) {
            report(file, DiskJobs.describe(failure));
        }
    }

    private void readPart(Path path, AofFolder folder) throws IOException {
        try (var file = new ReplayedFile(platform.disk(), path, folder.manifestFile(), new HistoryNotes.Reader())) {
            if (file.beginsWithDump()) {
                var reader = new RdbReader(file.stream(), scratch, platform.workers());
                DumpMetadata base =
                        reader.survey(config.get(PersistenceOptions.CHECKSUM), finding -> report(path, finding));
                file.skipDump(reader.offset(), base);
            }
            for (List<ReplayedFile.Item> items = file.read(1); !items.isEmpty(); items = file.read(1)) {
                Request command = items.get(0).command();
                try {
                    judge(command).ifPresent(finding -> report(path, finding));
                } finally {
                    command.free();
                    scratch.end();
                }
            }
        }
    }

    private Optional<String> judge(Request command) {
        String key = command.size() < 2 ? "" : " (in key " + excerpt(command.get(1)) + ")";
        CommandTable.Row row = commands.find(command);
        if (row == null || !row.command().acceptsWordCount(command.size())) {
            return Optional.of("the command " + excerpt(command.get(0)) + ", which Baton cannot run" + key);
        }
        try {
            if (row.command().name().startsWith("restore") && DumpPayload.isIntact(command.get(3))) {
                DumpPayload.read(command.get(3), scratch);
            }
            return Optional.empty();
        } catch (IOException refusal) {
            return Optional.of(refusal.getMessage() + key);
        }
    }

    private static String excerpt(Bytes word) {
        return Words.quote(word.slice(0, Math.min(word.length(), 128)));
    }

    private void report(Path file, String finding) {
        findings.accept(file + ": " + finding);
    }
}
