package io.baton.server.aof;

import io.baton.platform.Cancellable;
import io.baton.platform.Worker;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Words;
import io.baton.server.aof.ReplayedFile.Item;
import io.baton.server.client.Client;
import io.baton.server.command.CommandTable;
import io.baton.server.command.ReplayErrors;
import io.baton.server.command.ReplayOptions;
import io.baton.server.persistence.DataLoader;
import io.baton.server.persistence.DiskJobs;
import io.baton.server.persistence.PersistenceOptions;
import io.baton.store.keyspace.MemoryReclaimer;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces the data with what the files hold. A worker reads ahead while the loop runs the commands in slices. */
final class AofReplay {
    private static final Logger LOG = LoggerFactory.getLogger(AofReplay.class);
    private static final long SLICE_NANOS = 1_000_000;
    private static final int BATCH_COMMANDS = 2048;

    private final AofContext context;
    private final DataLoader loading;
    private final List<ReplayedFile> files;
    private final Consumer<Optional<Throwable>> onEnd;
    private final Worker worker;
    private final Cancellable openFiles;
    private final Client client;
    private int index;
    private long earlierFilesBytes;
    private boolean warned;

    AofReplay(AofContext context, List<ReplayedFile> files, Consumer<Optional<Throwable>> onEnd) {
        this.context = context;
        this.files = files;
        this.onEnd = onEnd;
        loading = context.dumps().loading();
        client = context.clients().replaying();
        worker = context.workers().newWorker("baton-replay");
        openFiles = context.loop().resources().add(this::closeFiles);
    }

    void start() {
        loading.beginReplay(files.stream().mapToLong(ReplayedFile::size).sum());
        ReplayedFile base = files.get(0);
        if (!base.beginsWithDump()) {
            loading.loadNothing();
            runWhenRead(read());
            return;
        }
        LOG.info("Reading RDB base file on AOF loading...");
        loading.loadDump(
                base.stream(),
                (metadata, dumpBytes) -> whenDone(
                        onWorker(() -> {
                            base.skipDump(dumpBytes, metadata);
                            return dumpBytes;
                        }),
                        skipped -> runWhenRead(read())),
                failure -> end(Optional.of(base.damagedDump(failure))));
    }

    /** Reads the next commands on the worker. An empty list means that the file has ended well. */
    private CompletableFuture<List<Item>> read() {
        ReplayedFile file = files.get(index);
        boolean isLast = index == files.size() - 1;
        boolean mayTruncate = context.config().get(AofOptions.LOAD_TRUNCATED);
        long delay = context.config().get(PersistenceOptions.KEY_LOAD_DELAY);
        return onWorker(() -> {
            List<Item> items = file.read(delay > 0 ? 1 : BATCH_COMMANDS);
            DiskJobs.delay(context.workers(), delay, 0, items.size());
            if (items.isEmpty()) {
                file.settleEnd(isLast, mayTruncate);
            }
            return items;
        });
    }

    private void runWhenRead(CompletableFuture<List<Item>> batch) {
        whenDone(batch, items -> {
            if (items.isEmpty()) {
                nextFile();
            } else {
                runSlice(items.iterator(), read());
            }
        });
    }

    private void nextFile() {
        earlierFilesBytes += files.get(index).size();
        if (++index == files.size()) {
            end(Optional.empty());
            return;
        }
        // Each file begins in database 0.
        client.select(0);
        runWhenRead(read());
    }

    private void runSlice(Iterator<Item> items, CompletableFuture<List<Item>> following) {
        long startNanos = context.loop().nanoTime();
        context.calls().effects().mute(true);
        try {
            while (items.hasNext() && context.loop().nanoTime() - startNanos < SLICE_NANOS) {
                Item item = items.next();
                try {
                    run(item);
                } finally {
                    item.command().free();
                }
            }
        } catch (AofException fatal) {
            context.loop().execute(() -> end(Optional.of(fatal)));
            return;
        } finally {
            context.calls().effects().mute(false);
        }
        reclaim();
        if (items.hasNext()) {
            context.loop().schedule(0, () -> runSlice(items, following));
        } else {
            runWhenRead(following);
        }
    }

    /** Nothing else frees memory before the node serves, and the files may hold far more than is left of them. */
    private void reclaim() {
        MemoryReclaimer reclaimer = context.calls().keyspace().reclaimer();
        long startNanos = context.loop().nanoTime();
        boolean more = reclaimer.step();
        while (more && context.loop().nanoTime() - startNanos < 2 * SLICE_NANOS) {
            more = reclaimer.step();
        }
    }

    private void run(Item item) throws AofException {
        ReplayedFile file = files.get(index);
        Request command = item.command();
        CommandTable.Row row = context.table().find(command);
        if (row == null || !row.command().acceptsWordCount(command.size())) {
            throw file.unusable(
                    item, (row == null ? "Unknown command " : "Wrong number of arguments for ") + nameOf(command));
        }
        String error = context.replayer().replay(client, command, failure -> tolerates(file, item, failure));
        if (error != null || client.isClosed()) {
            throw file.unusable(item, "Failure of " + nameOf(command) + " (" + error + ")");
        }
        loading.reportReplayed(earlierFilesBytes + item.offset());
    }

    /** An error that the data caused is passed over as Redis does, since a writable replica's file can hold such commands. */
    private boolean tolerates(ReplayedFile file, Item item, String error) {
        boolean ignoresAll = context.config().get(ReplayOptions.ERROR_BEHAVIOR) == ReplayOptions.ErrorBehavior.IGNORE;
        // After a failed SELECT, the next writes would go into the wrong database.
        if (client.profile().lastCommand.equals("select") || !(ignoresAll || ReplayErrors.isCausedByData(error))) {
            return false;
        }
        if (!warned) {
            warned = true;
            LOG.warn("The command in {} failed, and later ones may: {}", file.place(item.offset()), error);
        }
        return true;
    }

    private void end(Optional<Throwable> failure) {
        client.close();
        loading.endReplay();
        openFiles.cancel();
        worker.execute(this::closeFiles);
        worker.shutdown();
        onEnd.accept(failure);
    }

    private void closeFiles() {
        files.forEach(AppendOnlyFile::closeQuietly);
    }

    private <T> CompletableFuture<T> onWorker(Callable<T> work) {
        return new CompletableFuture<T>()
                .completeAsync(
                        () -> {
                            try {
                                return work.call();
                            } catch (Exception failure) {
                                throw new CompletionException(failure);
                            }
                        },
                        worker);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
    private <T> void whenDone(CompletableFuture<T> work, Consumer<T> next) {
        work.whenComplete((result, failure) -> context.loop().execute(() -> {
            if (failure == null) {
                next.accept(result);
            } else {
                end(Optional.of(Objects.requireNonNullElse(failure.getCause(), failure)));
            }
        }));
    }

    private static String nameOf(Request command) {
        String quoted =
                Words.quote(command.get(0).slice(0, Math.min(command.get(0).length(), 64)));
        return "'" + quoted.substring(1, quoted.length() - 1) + "'";
    }
}
