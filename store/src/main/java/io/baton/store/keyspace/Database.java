package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One numbered database. Lookups treat an expired key as the current {@link ExpiryPolicy} says. */
public final class Database {
    private static final int SAMPLED_HOMES = 16;
    private static final int TTL_SAMPLES = 16;
    private static final int MAX_HIDDEN_DRAWS = 100;

    private final Keyspace keyspace;
    private final int number;
    private final LongQueue found = new LongQueue();

    Database(Keyspace keyspace, int number) {
        this.keyspace = keyspace;
        this.number = number;
    }

    public int number() {
        return number;
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    /** Includes expired keys that are not deleted yet. */
    public long size() {
        return table().index.size();
    }

    public long expiringCount() {
        return table().deadlines.size() + locallyExpiringCount();
    }

    /** How many hashes have a field with an expiry time. */
    public long countWithExpiringFields() {
        return table().fieldDeadlines.size();
    }

    public long locallyExpiringCount() {
        return table().localDeadlines.size();
    }

    /** Keys whose time has passed and that are not deleted yet. */
    public long overdueCount() {
        return table().deadlines.countBefore(keyspace.nowMillis());
    }

    /** Estimated from evenly spaced ranks. */
    public long averageTtlMillis() {
        ExpiryIndex deadlines = table().deadlines;
        long count = deadlines.size();
        long average = 0;
        for (int i = 0; i < TTL_SAMPLES && count > 0; i++) {
            long expiresAt = table().entries.expiresAt(deadlines.entryAt(count * (2 * i + 1) / (2 * TTL_SAMPLES)));
            average += Math.max(0, expiresAt - keyspace.nowMillis()) / TTL_SAMPLES;
        }
        return average;
    }

    /** Looks a key up, which counts as a use of it. */
    public @Nullable Entry find(Bytes key) {
        Entry entry = inspect(key);
        if (entry != null) {
            keyspace.touch(entry);
        }
        return entry;
    }

    /** Looks a key up without making it look used. */
    public @Nullable Entry inspect(Bytes key) {
        Entry entry = unlessExpired(stored(key));
        keyspace.countLookup(this, key, entry != null);
        return entry;
    }

    /** The key as it is stored, expired or not, without any effect. */
    public @Nullable Entry stored(Bytes key) {
        return stored(key, table().index.hash(key));
    }

    /** Give it the keys that are about to be used, then have it fetch them. Good until the next call. */
    public Prefetch prefetch() {
        return keyspace.prefetch().from(table());
    }

    /** Grows the index for so many keys now, which costs less than when it is full. It may take long. */
    public void reserve(long keys) {
        table().index.reserve(keys);
    }

    /** Whether its own time has passed, or that of all its fields. */
    public boolean hasExpired(Entry entry) {
        return isOverdue(entry)
                || (hasOverdueFields(entry)
                        && ((ExpiringFields) entry.type()).hasOnlyExpiredFields(entry, keyspace.nowMillis()));
    }

    /** Sets the key to a string, whatever it held. */
    public StringValue putString(Bytes key, Bytes value, long expiresAt) {
        long hash = table().index.hash(key);
        Entry entry = replaceable(key, hash);
        if (entry != null) {
            keyspace.announceOverwrite(entry, StringValue.INLINE);
            entry.string().store(value, StringValue.INLINE, expiresAt);
        } else if (StringValue.fitsInline(value)) {
            entry = insert(key, hash, StringValue.INLINE, value.length(), expiresAt);
            entry.string().fill(value);
        } else {
            // Through a draft, so that running out of memory leaves no empty key behind.
            Entry draft = keyspace.draft(StringValue.INLINE);
            draft.string().set(value);
            entry = put(key, draft, expiresAt);
        }
        return entry.string();
    }

    /** Sets the key to an empty collection, whatever it held. The caller fills it. */
    public Entry create(Bytes key, Encoding encoding) {
        return shape(key, encoding, encoding.payloadBytes(), Entry.NEVER);
    }

    /** Sets the key to the value of another key or a draft, whose memory it shares. Neither affects the other afterwards. */
    public Entry put(Bytes key, Entry source, long expiresAt) {
        EntryBlocks entries = table().entries;
        Entry target = shape(key, source.encoding(), entries.payloadLength(source.address()), expiresAt);
        entries.shareValue(source.address(), target.address());
        table().scheduleFields(target.address());
        return target;
    }

    /** Has the key take over another key's value, expiry time and uses, and deletes that one, in constant time. */
    public void moveHere(Bytes key, Entry source) {
        EntryBlocks entries = table().entries;
        Entry target = shape(key, source.encoding(), entries.payloadLength(source.address()), source.expiresAt());
        target.inheritAccess(source);
        source.announceChange();
        entries.moveValue(source.address(), target.address());
        table().scheduleFields(target.address());
        source.database().delete(source);
    }

    /** Returns whether there was such a key. */
    public boolean delete(Bytes key) {
        Entry entry = unlessExpired(stored(key));
        if (entry != null) {
            delete(entry);
        }
        return entry != null;
    }

    /** Deletes the key if a command created its value and failed before it had filled it. */
    public void deleteIfUnfilled(Bytes key) {
        Entry entry = stored(key);
        if (entry != null && entry.isUnfilled()) {
            delete(entry);
        }
    }

    public void delete(Entry entry) {
        entry.announceChange();
        table().remove(entry.hash(), entry.address());
    }

    /**
     * Visits about {@code count} keys and returns the cursor for the next call; a walk starts and ends at 0. It meets
     * every key that exists throughout, expired ones too. The visitor must change nothing, nor keep the handle.
     */
    public long scan(long cursor, long count, Consumer<Entry> visitor) {
        KeyTable table = table();
        Entry handle = keyspace.handle();
        // Reversed, the hash's leading bits make a small number, which clients with 53-bit integers can hold.
        long position = Long.reverse(cursor);
        long visited = 0;
        for (long steps = 0; visited < count && steps / 10 < count; steps++) {
            found.clear();
            position = table.index.scan(position, (int) Math.min(count - visited, 1024), found);
            for (int i = 0; i < found.size(); i++) {
                visitor.accept(handle.bind(this, table, found.get(i), 0));
            }
            visited += found.size();
            if (position == 0) {
                break;
            }
        }
        return Long.reverse(position);
    }

    /** Any key that has not expired, or null if there is none. */
    public @Nullable Entry randomEntry() {
        for (int draws = 1; size() > 0; draws++) {
            Entry drawn = randomStoredEntry();
            // Where expired keys cannot be deleted and there may be no others, settle for one.
            Entry live =
                    draws > MAX_HIDDEN_DRAWS && keyspace.expiry() == ExpiryPolicy.HIDE ? drawn : unlessExpired(drawn);
            if (live != null) {
                return live;
            }
        }
        return null;
    }

    /** Any key, expired or not, of a database that is not empty. */
    public Entry randomStoredEntry() {
        found.clear();
        while (found.isEmpty()) {
            table().index.scan(keyspace.random().nextLong(), SAMPLED_HOMES, found);
        }
        return handleOf(found.get(keyspace.random().nextInt(found.size())));
    }

    /** The key with the nth soonest expiry time, of {@link #expiringCount}. */
    public Entry expiringEntry(long rank) {
        long shared = table().deadlines.size();
        return handleOf(
                rank < shared
                        ? table().deadlines.entryAt(rank)
                        : table().localDeadlines.entryAt(rank - shared));
    }

    /** Deletes one key whose time has passed, or some such fields of one, if the current {@link ExpiryPolicy} allows it. Returns whether it did. */
    public boolean expireOne() {
        return switch (keyspace.expiry()) {
            case DELETE ->
                expireFirstOf(table().deadlines) || expireFirstOf(table().localDeadlines) || expireFirstFields();
            case DELETE_LOCALLY -> expireFirstOf(table().localDeadlines);
            case HIDE, IGNORE -> false;
        };
    }

    boolean setsLocalExpiry() {
        return keyspace.expiry() == ExpiryPolicy.DELETE_LOCALLY;
    }

    KeyTable table() {
        return keyspace.dataset().tables[number];
    }

    private boolean expireFirstOf(ExpiryIndex deadlines) {
        long first = deadlines.entryAt(0);
        return first != Arena.NULL
                && table().entries.expiresAt(first) < keyspace.nowMillis()
                && unlessExpired(handleOf(first)) == null;
    }

    private boolean expireFirstFields() {
        long first = table().fieldDeadlines.entryAt(0);
        Entry entry = first == Arena.NULL ? null : handleOf(first);
        if (entry == null || !hasOverdueFields(entry)) {
            return false;
        }
        unlessExpired(entry);
        return true;
    }

    private Entry shape(Bytes key, Encoding encoding, int payloadLength, long expiresAt) {
        long hash = table().index.hash(key);
        Entry entry = replaceable(key, hash);
        if (entry == null) {
            return insert(key, hash, encoding, payloadLength, expiresAt);
        }
        keyspace.announceOverwrite(entry, encoding);
        entry.reshape(encoding, payloadLength, expiresAt);
        return entry;
    }

    /** The entry that a write to the key has to replace, if any. */
    private @Nullable Entry replaceable(Bytes key, long hash) {
        Entry stored = stored(key, hash);
        Entry entry = keyspace.expiry() == ExpiryPolicy.HIDE ? stored : unlessExpired(stored);
        if (entry != null) {
            keyspace.touch(entry);
        }
        return entry;
    }

    private Entry insert(Bytes key, long hash, Encoding encoding, int payloadLength, long expiresAt) {
        KeyTable table = table();
        table.index.makeRoom(hash);
        long address = table.entries.create(key, encoding, payloadLength, expiresAt != Entry.NEVER);
        table.entries.setAccess(address, keyspace.accessClock().first());
        table.install(hash, Arena.NULL, address);
        Entry entry = keyspace.handle().bind(this, table, address, hash);
        entry.clearTrees();
        entry.announceChange();
        if (expiresAt != Entry.NEVER) {
            entry.setExpiry(expiresAt);
        }
        keyspace.announceCreated(entry);
        return entry;
    }

    private @Nullable Entry stored(Bytes key, long hash) {
        KeyTable table = table();
        long address = table.index.find(hash, key);
        return address == Arena.NULL ? null : keyspace.handle().bind(this, table, address, hash);
    }

    private Entry handleOf(long address) {
        return keyspace.handle().bind(this, table(), address, table().index.hashOf(address));
    }

    private @Nullable Entry unlessExpired(@Nullable Entry entry) {
        if (entry == null || keyspace.expiry() == ExpiryPolicy.IGNORE) {
            return entry;
        }
        if (!isOverdue(entry)) {
            return hasOverdueFields(entry) ? unlessFieldsExpired(entry) : entry;
        }
        if (keyspace.expiry() != ExpiryPolicy.HIDE) {
            table().beforeChange(entry.address());
            keyspace.announceExpired(entry);
            table().remove(entry.hash(), entry.address());
        }
        return null;
    }

    /** One lookup removes only so many fields. The value hides the others. */
    private @Nullable Entry unlessFieldsExpired(Entry entry) {
        boolean isSpent = hasExpired(entry);
        if (keyspace.expiry() == ExpiryPolicy.HIDE) {
            return isSpent ? null : entry;
        }
        entry.expireFields(() -> ((ExpiringFields) entry.type()).removeExpiredFields(entry, keyspace.nowMillis()));
        if (!isSpent) {
            return entry;
        }
        if (!entry.isUnfilled()) {
            keyspace.counts().expiredFields += ((ExpiringFields) entry.type()).fieldCount(entry);
            keyspace.announceExpired(entry, List.of(), true);
        }
        table().remove(entry.hash(), entry.address());
        return null;
    }

    private boolean isOverdue(Entry entry) {
        long expiresAt = entry.expiresAt();
        return expiresAt != Entry.NEVER && expiresAt < keyspace.nowMillis();
    }

    private boolean hasOverdueFields(Entry entry) {
        long atMillis = table().fieldDeadlines.isEmpty() ? 0 : table().entries.fieldDeadline(entry.address());
        return atMillis != 0 && atMillis < keyspace.nowMillis();
    }
}
