package io.baton.store.keyspace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The data as it was at one moment, read out while writes go on. A cursor walks each table and stamps what it passes.
 * An entry that is about to change and has no stamp is frozen first, which copies a small string and only shares the
 * root of anything larger. Each entry is frozen once at most, so a snapshot never holds more than the data it began with.
 */
public final class Snapshot implements AutoCloseable {
    private static final int HOMES_PER_BATCH = 256;

    /** A database's size when the snapshot began. */
    public record DatabaseSize(long keys, long expiring) {}

    private final Keyspace keyspace;
    private final Dataset dataset;
    private final KeyTable[] tables;
    private final List<DatabaseSize> sizes = new ArrayList<>();
    private final int stamp;
    private final Entry handle;

    /** Frozen entries, each with its database's number above its address. */
    private final FrozenQueue frozen;

    private final LongQueue batch = new LongQueue();

    private long batchVersion;
    private long cursor;
    private long cursorAfterBatch;
    private int walkedTables;
    private long current = Arena.NULL;
    private int currentDatabase;
    private boolean outOfMemory;
    private boolean closed;

    Snapshot(Keyspace keyspace, Dataset dataset, int stamp) {
        this.keyspace = keyspace;
        this.dataset = dataset;
        this.stamp = stamp;
        frozen = new FrozenQueue(dataset.arena);
        tables = dataset.tables.clone();
        handle = keyspace.newHandle();
        for (int number = 0; number < tables.length; number++) {
            tables[number].joinSnapshot(this, number);
            sizes.add(new DatabaseSize(
                    keyspace.database(number).size(), keyspace.database(number).expiringCount()));
        }
    }

    public DatabaseSize size(int database) {
        return sizes.get(database);
    }

    public long keyCount() {
        return sizes.stream().mapToLong(DatabaseSize::keys).sum();
    }

    /** Whether it has given up keeping old values, and can only be closed. */
    public boolean isOutOfMemory() {
        return outOfMemory;
    }

    public boolean isFinished() {
        return walkedTables == tables.length && frozen.isEmpty() && !outOfMemory;
    }

    /**
     * Returns another entry, or null if a bounded search found none. A string of an inline encoding must be read at
     * once; any other entry stays as it is until the next call.
     *
     * @throws OutOfMemoryError if an entry could not be frozen, which ends the snapshot rather than the write
     */
    public @Nullable Entry next() {
        freeCurrent();
        if (outOfMemory) {
            throw new OutOfMemoryError("no memory to keep old values for the snapshot");
        }
        if (!frozen.isEmpty()) {
            long first = frozen.removeFirst();
            current = first & ((1L << Arena.ADDRESS_BITS) - 1);

            return lend(current, (int) (first >>> Arena.ADDRESS_BITS));
        }
        return walkedTables < tables.length ? walk(tables[walkedTables]) : null;
    }

    /** The number of the database that the last entry was in. */
    public int database() {
        return currentDatabase;
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        freeCurrent();
        freeFrozen();
        Arrays.stream(tables).forEach(KeyTable::leaveSnapshot);
        keyspace.snapshotEnded();
    }

    void giveUp() {
        outOfMemory = true;
        freeFrozen();
    }

    int stamp() {
        return stamp;
    }

    Dataset dataset() {
        return dataset;
    }

    void preserve(long entry, int database) {
        if (outOfMemory || !claim(entry)) {
            return;
        }
        try {
            frozen.makeRoom();
            frozen.add((long) database << Arena.ADDRESS_BITS | dataset.entries.freeze(entry));
        } catch (OutOfMemoryError exhausted) {
            outOfMemory = true;
        }
    }

    private @Nullable Entry walk(KeyTable table) {
        if (batch.isEmpty() || batchVersion != table.index.version()) {
            batch.clear();
            cursorAfterBatch = table.index.scan(cursor, HOMES_PER_BATCH, batch);
            batchVersion = table.index.version();
            dataset.arena.touchAll(batch);
        }
        Entry entry = null;
        while (entry == null && !batch.isEmpty()) {
            long address = batch.removeFirst();
            if (claim(address)) {
                current = dataset.entries.encoding(address).isInline() ? Arena.NULL : dataset.entries.freeze(address);
                entry = lend(current == Arena.NULL ? address : current, walkedTables);
            }
        }
        if (batch.isEmpty()) {
            cursor = cursorAfterBatch;
            if (cursor == 0) {
                tables[walkedTables++].leaveSnapshot();
            }
        }
        return entry;
    }

    /** Stamps the entry, and returns whether it was still due. */
    private boolean claim(long entry) {
        if (dataset.entries.stamp(entry) == stamp) {
            return false;
        }
        dataset.entries.setStamp(entry, stamp);
        return true;
    }

    private Entry lend(long address, int database) {
        currentDatabase = database;
        return handle.bind(null, tables[database], address, 0);
    }

    private void freeFrozen() {
        while (!frozen.isEmpty()) {
            dataset.entries.freeFrozen(frozen.removeFirst() & ((1L << Arena.ADDRESS_BITS) - 1));
        }
        frozen.free();
    }

    private void freeCurrent() {
        if (current != Arena.NULL) {
            dataset.entries.freeFrozen(current);
            current = Arena.NULL;
        }
    }
}
