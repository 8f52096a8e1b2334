package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Takes a dump's keys as they are read. A helper thread stores one batch of short strings while the reader fills the
 * other, so the reader must {@link #settle} before it touches the keyspace itself.
 */
final class KeyLoader implements AutoCloseable {
    private final ExecutorService helper = Executors.newSingleThreadExecutor(task -> new Thread(task, "baton-store"));
    private CompletableFuture<Optional<RdbException>> storing = CompletableFuture.completedFuture(Optional.empty());
    private StringBatch filling = new StringBatch();
    private StringBatch handedOver = new StringBatch();
    private TargetDatabase destination;

    KeyLoader(Database database) {
        destination = new TargetDatabase(database);
    }

    void select(Database next) throws RdbException {
        flush();
        destination = new TargetDatabase(next);
    }

    /** The dump says that the selected database has so many keys. */
    void expect(long keys) throws RdbException {
        settle();
        destination.expect(keys);
    }

    void addString(Bytes key, Bytes value, Preamble preamble) throws RdbException {
        if (!StringBatch.isShort(key, value)) {
            settle();
            destination.store(key, value, preamble);
            return;
        }
        filling.add(key, value, preamble);
        if (filling.isFull()) {
            handOver();
        }
    }

    void add(Bytes key, Entry draft, Preamble preamble) throws RdbException {
        destination.store(key, draft, preamble);
    }

    /** Stores all that is waiting. */
    void flush() throws RdbException {
        settle();
        destination.store(filling);
        filling.clear();
    }

    /** Waits until the helper has let go of the keyspace, which lasts until the next {@link #addString}. */
    void settle() throws RdbException {
        await(storing);
    }

    /** After this the keyspace may be closed, whatever went wrong. */
    @Override
    public void close() {
        helper.shutdown();
        storing.exceptionally(reportedOrSuperseded -> Optional.empty()).join();
    }

    private void handOver() throws RdbException {
        CompletableFuture<Optional<RdbException>> previous = storing;
        StringBatch full = filling;
        storing = CompletableFuture.supplyAsync(() -> store(full), helper);
        await(previous);
        filling = handedOver;
        filling.clear();
        handedOver = full;
    }

    private Optional<RdbException> store(StringBatch batch) {
        try {
            destination.store(batch);
            return Optional.empty();
        } catch (RdbException problem) {
            return Optional.of(problem);
        }
    }

    private static void await(CompletableFuture<Optional<RdbException>> work) throws RdbException {
        try {
            Optional<RdbException> problem = work.join();
            if (problem.isPresent()) {
                throw problem.get();
            }
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof OutOfMemoryError exhausted) {
                throw exhausted;
            }
            throw failure;
        }
    }
}
