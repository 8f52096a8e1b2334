package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.GrowthLimit;
import io.baton.store.codec.RdbDialect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * All the databases. It belongs to one thread at a time: a worker may load a {@link #sibling} and hand it over. Work is
 * bracketed by {@link #begin}, which fixes the time, and {@link #end}, which takes the handles back.
 */
public final class Keyspace {
    private static final int REUSED_HANDLES = 32;

    private final ValueTypes types;
    private final SplittableRandom random;
    private final AccessClock accessClock;
    private final Database[] databases;
    private final Entry[] handles = new Entry[REUSED_HANDLES];
    private final List<Entry> drafts = new ArrayList<>();
    private final MemoryReclaimer reclaimer = new MemoryReclaimer(this);
    private final KeyCounters counts = new KeyCounters();
    private final Prefetch prefetch;
    private final long seed;
    private final List<NameRegistry> registries = new ArrayList<>();
    private GrowthLimit limit = GrowthLimit.NONE;
    private KeyObserver[] observers = {};
    private Dataset dataset;
    private List<Bytes> libraries = List.of();
    private @Nullable Snapshot snapshot;
    private int snapshotsStarted;
    private int handlesInUse;
    private long changes;
    private long nowMillis;
    private ExpiryPolicy expiry = ExpiryPolicy.DELETE;
    private boolean countsLookups;
    private boolean touches = true;
    private boolean touchesOnlyOnChange;
    private RdbDialect dialect = RdbDialect.REDIS;

    /** Running totals, for {@code INFO}. */
    public static final class KeyCounters {
        public long hits;
        public long misses;
        public long expired;
        public long expiredFields;

        public void reset() {
            hits = 0;
            misses = 0;
            expired = 0;
            expiredFields = 0;
        }
    }

    public Keyspace(int databaseCount, long seed, ValueTypes types) {
        this.types = types;
        this.seed = seed;
        random = new SplittableRandom(seed);
        accessClock = new AccessClock(random);
        dataset = new Dataset(databaseCount, random.split(), types);
        prefetch = new Prefetch(dataset.tables[0]);
        databases = new Database[databaseCount];
        Arrays.setAll(databases, number -> new Database(this, number));
        Arrays.setAll(handles, ignored -> newHandle());
    }

    /** An empty keyspace like this one, to be filled and then passed to {@link #replaceWith}, or closed. */
    public Keyspace sibling() {
        var sibling = new Keyspace(databases.length, random.nextLong(), types);
        sibling.accessClock.configureLike(accessClock);
        sibling.begin(nowMillis, ExpiryPolicy.IGNORE);
        return sibling;
    }

    /** Adds it, unless it is there already. A feature that waits for its first use costs nothing until then. */
    public void observe(KeyObserver observer) {
        if (!Arrays.asList(observers).contains(observer)) {
            observers = Arrays.copyOf(observers, observers.length + 1);
            observers[observers.length - 1] = observer;
        }
    }

    public ValueTypes types() {
        return types;
    }

    public int databaseCount() {
        return databases.length;
    }

    public Database database(int number) {
        return databases[number];
    }

    public List<Database> databases() {
        return List.of(databases);
    }

    public long keyCount() {
        return Arrays.stream(databases).mapToLong(Database::size).sum();
    }

    /** Starts a piece of work, during which no further key expires. */
    public void begin(long unixMillis, ExpiryPolicy policy) {
        nowMillis = unixMillis;
        accessClock.setTime(unixMillis);
        expiry = policy;
        countsLookups = false;
        touches = true;
    }

    /** Ends the life of all handles and drafts, and of the bytes that were read through them. */
    public void end() {
        handlesInUse = 0;
        while (!drafts.isEmpty()) {
            Entry draft = drafts.remove(drafts.size() - 1);
            draft.entries().free(draft.address());
        }
        dataset.arena.releaseLargeBlocks();
    }

    public long nowMillis() {
        return nowMillis;
    }

    public ExpiryPolicy expiry() {
        return expiry;
    }

    /** Whether lookups count as hits and misses, as a reader's do. */
    public void countLookups(boolean enabled) {
        countsLookups = enabled;
    }

    /** Whether lookups count as uses of their keys. */
    public void touchKeys(boolean enabled) {
        touches = enabled;
    }

    /** Makes a key's idle time the time since its last change. */
    public void countOnlyChangesAsUses(boolean enabled) {
        touchesOnlyOnChange = enabled;
    }

    /** That of the dump which the data came from. */
    public RdbDialect dialect() {
        return dialect;
    }

    public void setDialect(RdbDialect origin) {
        dialect = origin;
    }

    /** Whether any hash has a field with an expiry time. */
    public boolean hasExpiringFields() {
        return Arrays.stream(databases).anyMatch(database -> database.countWithExpiringFields() > 0);
    }

    /** Grows with every change but expiry, so a command that leaves it alone has changed nothing. */
    public long changes() {
        return changes;
    }

    public KeyCounters counts() {
        return counts;
    }

    public AccessClock accessClock() {
        return accessClock;
    }

    public RandomGenerator random() {
        return random;
    }

    /** The data as a restart would load it: a copied value counts in full, and what a snapshot keeps does not. */
    public long usedBytes() {
        return dataset.arena.liveBytes();
    }

    /** The blocks that are in use, each counted once, whoever uses them. */
    public long allocatedBytes() {
        return dataset.arena.usedBytes();
    }

    /** The memory beyond {@link #usedBytes} that holds old values for a snapshot. */
    public long snapshotBytes() {
        long flushed = snapshot == null || snapshot.dataset() == dataset
                ? 0
                : snapshot.dataset().arena.usedBytes();
        return flushed + Math.max(0, allocatedBytes() - usedBytes());
    }

    /** Has a running snapshot drop its old values, and fail. Not for use within a command. */
    public void giveUpSnapshot() {
        if (snapshot != null) {
            snapshot.giveUp();
        }
    }

    /** A change for which the limit refuses memory throws {@link OutOfMemoryError}. */
    public void limitBy(GrowthLimit newLimit) {
        limit = newLimit;
        dataset.arena.limitBy(newLimit);
    }

    /** Whether the limit would let the data grow by so much. */
    public boolean hasRoomFor(long bytes) {
        return limit.allows(bytes);
    }

    /** A registry with memory of its own, which is given back with this keyspace's. */
    public NameRegistry newRegistry() {
        var registry = new NameRegistry(seed + registries.size());
        registries.add(registry);
        return registry;
    }

    /** What is held of the system's memory, including free blocks and data that awaits freeing. */
    public long reservedBytes() {
        return dataset.arena.reservedBytes() + reclaimer.retiredBytes();
    }

    /** An empty value under no key, for building a result that {@link Database#put} then installs. */
    public Entry draft(Encoding encoding) {
        long address = dataset.entries.create(Bytes.EMPTY, encoding, encoding.payloadBytes(), false);
        Entry draft = handle().bind(null, dataset.tables[0], address, 0);
        draft.clearTrees();
        drafts.add(draft);
        return draft;
    }

    /** Empties a database in constant time. */
    public void flush(Database database) {
        if (database.size() == keyCount()) {
            flushAll();
        } else {
            changes += database.size();
            exchange(List.of(database), () -> dataset.flush(database.number()));
        }
    }

    public void flushAll() {
        changes += keyCount();
        install(new Dataset(databases.length, random.split(), types));
    }

    public void swap(Database one, Database other) {
        changes++;
        exchange(
                one.number() == other.number() ? List.of() : List.of(one, other),
                () -> Collections.swap(Arrays.asList(dataset.tables), one.number(), other.number()));
    }

    /** Takes over a sibling's data in place of its own. The sibling must not be used again. */
    public void replaceWith(Keyspace loaded) {
        loaded.end();
        libraries = loaded.libraries;
        dialect = loaded.dialect;
        install(loaded.dataset);
    }

    /** The source of each function library. They are saved and loaded with the keys, but outlast a flush. */
    public List<Bytes> libraries() {
        return libraries;
    }

    public void setLibraries(List<Bytes> sources) {
        changes++;
        libraries = List.copyOf(sources);
    }

    public boolean hasSnapshot() {
        return snapshot != null;
    }

    /** Fixes the data as it is now. There is one snapshot at a time. */
    public Snapshot startSnapshot() {
        if (snapshot != null) {
            throw new IllegalStateException("a snapshot is running");
        }
        snapshot = new Snapshot(this, dataset, ++snapshotsStarted);
        return snapshot;
    }

    public MemoryReclaimer reclaimer() {
        return reclaimer;
    }

    /** Gives all memory back at once. */
    public void close() {
        if (snapshot != null) {
            snapshot.close();
        }
        end();
        reclaimer.retire(dataset);
        reclaimer.reclaimAll();
        registries.forEach(NameRegistry::clear);
    }

    Dataset dataset() {
        return dataset;
    }

    Prefetch prefetch() {
        return prefetch;
    }

    boolean isInSnapshot(Dataset candidate) {
        return snapshot != null && snapshot.dataset() == candidate;
    }

    void snapshotEnded() {
        snapshot = null;
    }

    Entry handle() {
        return handlesInUse < handles.length ? handles[handlesInUse++] : newHandle();
    }

    Entry newHandle() {
        return new Entry(dataset.tables[0], accessClock);
    }

    void touch(Entry entry) {
        if (touches && !touchesOnlyOnChange) {
            noteUse(entry);
        }
    }

    void countLookup(Database database, Bytes key, boolean found) {
        if (countsLookups && found) {
            counts.hits++;
        } else if (countsLookups) {
            counts.misses++;
            for (KeyObserver observer : observers) {
                observer.onMiss(database, key);
            }
        }
    }

    void announceChange(Entry entry) {
        changes++;
        if (touchesOnlyOnChange) {
            noteUse(entry);
        }
        for (KeyObserver observer : observers) {
            observer.onChange(entry);
        }
    }

    void announceCreated(Entry entry) {
        for (KeyObserver observer : observers) {
            observer.onCreated(entry);
        }
    }

    void announceExpired(Entry entry) {
        counts.expired++;
        for (KeyObserver observer : observers) {
            observer.onExpired(entry);
        }
    }

    void announceOverwrite(Entry entry, Encoding next) {
        for (KeyObserver observer : observers) {
            observer.onOverwritten(entry, next);
        }
    }

    void announceExpired(Entry entry, List<Bytes> fields, boolean wereLast) {
        for (KeyObserver observer : observers) {
            observer.onFieldsExpired(entry, fields, wereLast);
        }
    }

    private void noteUse(Entry entry) {
        dataset.entries.setAccess(entry.address(), accessClock.touched(dataset.entries.access(entry.address())));
    }

    private void install(Dataset replacement) {
        exchange(List.of(databases), () -> {
            reclaimer.retire(dataset);
            dataset = replacement;
            dataset.arena.limitBy(limit);
        });
    }

    private void exchange(List<Database> affected, Runnable change) {
        Runnable announce = () -> Arrays.stream(observers).forEach(observer -> affected.forEach(observer::onExchange));
        announce.run();
        change.run();
        announce.run();
    }
}
