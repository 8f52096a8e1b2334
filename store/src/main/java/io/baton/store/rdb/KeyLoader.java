package io.baton.store.rdb;

import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Stores a dump's keys as they are read. A worker stores one batch of short strings while the reader fills the other,
 * so the reader must call {@link #awaitWorker} before it touches the keyspace itself.
 */
final class KeyLoader implements AutoCloseable {
    private final Workers workers;
    private final Worker worker;
    private CompletableFuture<Optional<RdbException>> storing = CompletableFuture.completedFuture(Optional.empty());
    private StringBatch filling = new StringBatch();
    private StringBatch handedOver = new StringBatch();
    private TargetDatabase destination;

    KeyLoader(Database database, Workers workers) {
        this.workers = workers;
        worker = workers.newWorker("baton-store");
        destination = new TargetDatabase(database);
    }

    void select(Database next) throws RdbException {
        flush();
        destination = new TargetDatabase(next);
    }

    /** The dump says that the selected database has so many keys. */
    void expect(long keys) throws RdbException {
        awaitWorker();
        destination.expect(keys);
    }

    void addString(Bytes key, Bytes value, KeyAttributes attributes) throws RdbException {
        if (!StringBatch.isShort(key, value)) {
            awaitWorker();
            destination.store(key, value, attributes);
            return;
        }
        filling.add(key, value, attributes);
        if (filling.isFull()) {
            handOver();
        }
    }

    void add(Bytes key, Entry draft, KeyAttributes attributes) throws RdbException {
        destination.store(key, draft, attributes);
    }

    /** Stores all that is waiting. */
    void flush() throws RdbException {
        awaitWorker();
        destination.store(filling);
        filling.clear();
    }

    /** Waits until the worker has finished with the keyspace. It stays so until the next {@link #addString}. */
    void awaitWorker() throws RdbException {
        await(storing);
    }

    /** After this the keyspace may be closed, whatever went wrong. */
    @Override
    public void close() {
        worker.shutdown();
        workers.await(storing.exceptionally(reportedOrSuperseded -> Optional.empty()));
    }

    private void handOver() throws RdbException {
        CompletableFuture<Optional<RdbException>> previous = storing;
        StringBatch full = filling;
        storing = CompletableFuture.supplyAsync(() -> store(full), worker);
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

    private void await(CompletableFuture<Optional<RdbException>> work) throws RdbException {
        try {
            Optional<RdbException> problem = workers.await(work);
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
