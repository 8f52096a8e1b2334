package io.baton.server.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.disk.AtomicFile;
import io.baton.protocol.Bytes;
import io.baton.replication.StreamTail;
import io.baton.server.client.ClientOptions;
import io.baton.server.persistence.DiskJobs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps in {@code dir} what a sync is about to erase. A file that cannot be written does not stop that sync. */
final class RollbackFiles {
    private static final Logger LOG = LoggerFactory.getLogger(RollbackFiles.class);
    private static final long RETRY_MILLIS = 100;

    private final ReplicationContext server;
    private long lastNameMillis;

    RollbackFiles(ReplicationContext server) {
        this.server = server;
    }

    /** Saves the writes as commands, or with null all the data as a dump. Calls back with the file's name, or with none. */
    void save(@Nullable StreamTail writes, Consumer<String> done) {
        if (maxBytes() == 0 || !server.storage().keepsSyncFiles()) {
            LOG.warn("The rolled back writes are not kept, as rollback-max-size or rdb-del-sync-files says.");
            server.loop().execute(() -> done.accept(""));
        } else if (writes == null) {
            saveDump(done);
        } else {
            Path file = newFile("resp");
            server.loop()
                    .offload(
                            () -> AtomicFile.replacing(server.disk(), file),
                            draft -> writeNext(writes, draft, file, done),
                            failure -> onFailed(file, DiskJobs.describe(failure), done));
        }
    }

    private void saveDump(Consumer<String> done) {
        if (!server.storage().canSnapshot()) {
            server.loop().schedule(RETRY_MILLIS, () -> saveDump(done));
            return;
        }
        Path file = newFile("rdb");
        server.storage().saveCopy(file, failure -> {
            if (failure.isEmpty()) {
                onSaved(file, "Start a server from it to read them", done);
            } else if (server.storage().wasSnapshotAborted()) {
                server.loop().schedule(RETRY_MILLIS, () -> saveDump(done));
            } else {
                onFailed(file, failure.get(), done);
            }
        });
    }

    private void writeNext(StreamTail writes, AtomicFile draft, Path file, Consumer<String> done) {
        Bytes commands = writes.next();
        boolean isLast = !writes.hasNext();
        server.loop()
                .offload(
                        () -> write(draft, commands, isLast),
                        isWhole -> {
                            if (isWhole) {
                                onSaved(file, "redis-cli --pipe replays it", done);
                            } else {
                                writeNext(writes, draft, file, done);
                            }
                        },
                        failure -> onFailed(file, DiskJobs.describe(failure), done));
    }

    /** On a worker. */
    private static boolean write(AtomicFile draft, @Nullable Bytes commands, boolean isLast) throws IOException {
        try {
            if (commands == null) {
                throw new IOException("the backlog has moved on");
            }
            draft.content().write(ByteBuffer.wrap(commands.array(), commands.offset(), commands.length()));
            if (isLast) {
                draft.commit();
            }
            return isLast;
        } catch (IOException failure) {
            draft.abandon();
            throw failure;
        }
    }

    private void onSaved(Path file, String advice, Consumer<String> done) {
        LOG.warn("The rolled back writes are in {}. {}.", file, advice);
        String pattern = Pattern.quote(prefix()) + "\\d+\\.(resp|rdb)";
        long maxBytes = maxBytes();
        server.loop()
                .offload(
                        () -> removeOldest(file, pattern, maxBytes),
                        removed ->
                                removed.forEach(old -> LOG.info("Removed {} to stay within rollback-max-size.", old)),
                        failure -> LOG.warn("Cannot remove old rollback files: {}", DiskJobs.describe(failure)));
        done.accept(file.getFileName().toString());
    }

    private static void onFailed(Path file, String reason, Consumer<String> done) {
        LOG.warn("Cannot write the rollback file {}: {}. The rolled back writes are lost.", file, reason);
        done.accept("");
    }

    /** On a worker. */
    private List<Path> removeOldest(Path newest, String pattern, long maxBytes) throws IOException {
        Disk disk = server.disk();
        List<Path> older = disk.list(requireNonNull(newest.getParent())).stream()
                .filter(file -> file.getFileName().toString().matches(pattern)
                        && !file.getFileName().equals(newest.getFileName()))
                .sorted(Comparator.reverseOrder())
                .toList();
        List<Path> removed = new ArrayList<>();
        long bytes = disk.sizeOrZero(newest);
        for (Path file : older) {
            bytes += disk.sizeOrZero(file);
            if (bytes > maxBytes && disk.delete(file)) {
                removed.add(file);
            }
        }
        return removed;
    }

    private Path newFile(String extension) {
        lastNameMillis = Math.max(lastNameMillis + 1, server.loop().wallMillis());
        return server.config().path(prefix() + lastNameMillis + "." + extension);
    }

    /** It holds the port, because servers may share a folder. */
    private String prefix() {
        return "rollback-" + ClientOptions.mainPort(server.config()) + "-";
    }

    private long maxBytes() {
        return server.config().get(ReplicationOptions.ROLLBACK_MAX_SIZE);
    }
}
