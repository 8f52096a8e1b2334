package io.baton.store.keyspace;

import org.jspecify.annotations.Nullable;

/** One database's entries: keeps the index, the deadlines and a running snapshot in step with them. */
final class KeyTable {
    final Dataset dataset;
    final EntryBlocks entries;
    final KeyIndex index;
    final ExpiryIndex deadlines;

    /** Set by a replica's own clients; the master will never delete these keys. */
    final ExpiryIndex localDeadlines;

    /** The entries that have expiring fields, by the earliest of those. */
    final ExpiryIndex fieldDeadlines;

    private @Nullable Snapshot snapshot;
    private int numberInSnapshot;
    private long dismantlingCursor;
    private long surrenderCursor;

    KeyTable(Dataset dataset, long seed) {
        this.dataset = dataset;
        entries = dataset.entries;
        index = new KeyIndex(dataset.arena, entries, seed);
        deadlines = new ExpiryIndex(dataset.nodes);
        localDeadlines = new ExpiryIndex(dataset.nodes);
        fieldDeadlines = new ExpiryIndex(dataset.nodes);
    }

    /** Until {@link #leaveSnapshot}, entries are handed to the snapshot before they change. */
    void joinSnapshot(Snapshot running, int databaseNumber) {
        snapshot = running;
        numberInSnapshot = databaseNumber;
    }

    void leaveSnapshot() {
        snapshot = null;
    }

    boolean isInSnapshot() {
        return snapshot != null;
    }

    void beforeChange(long entry) {
        if (snapshot != null) {
            snapshot.preserve(entry, numberInSnapshot);
        }
    }

    /** Puts a new entry, which has no expiry time yet, in the old one's place. Without one, make room first. */
    void install(long hash, long old, long entry) {
        entries.setStamp(entry, snapshot == null ? 0 : snapshot.stamp());
        if (old == Arena.NULL) {
            index.add(hash, entry);
        } else {
            unschedule(old);
            setFieldDeadline(old, 0);
            index.replace(hash, old, entry);
            entries.free(old);
        }
    }

    void remove(long hash, long entry) {
        unschedule(entry);
        setFieldDeadline(entry, 0);
        index.remove(hash, entry);
        entries.free(entry);
    }

    /** Returns the entry, which may have moved. */
    long setExpiry(long hash, long entry, long atMillis, boolean local) {
        unschedule(entry);
        entries.setExpiry(entry, Entry.NEVER, false);
        if (atMillis == Entry.NEVER) {
            return entry;
        }
        long roomy = entries.withRoomForExpiry(entry);
        if (roomy != entry) {
            index.replace(hash, entry, roomy);
            onMoved(entry, roomy);
        }
        (local ? localDeadlines : deadlines).add(atMillis, roomy);
        entries.setExpiry(roomy, atMillis, local);
        return roomy;
    }

    /** Moves the entry out of a draining slab, and returns its address either way. */
    long evacuate(long entry) {
        long moved = dataset.arena.evacuate(entry);
        if (moved != entry) {
            index.replace(index.hashOf(moved), entry, moved);
            onMoved(entry, moved);
            if (entries.expires(moved)) {
                deadlinesOf(moved).remove(entries.expiresAt(moved), entry);
                deadlinesOf(moved).add(entries.expiresAt(moved), moved);
            }
        }
        return moved;
    }

    /** Frees some of a table that is done with, and returns whether any of it is left. */
    boolean dismantleSome(LongQueue scratch) {
        scratch.clear();
        dismantlingCursor = index.scan(dismantlingCursor, 256, scratch);
        while (!scratch.isEmpty()) {
            entries.free(scratch.removeLast());
        }
        if (dismantlingCursor != 0) {
            return true;
        }
        index.free();
        deadlines.tree().clear();
        localDeadlines.tree().clear();
        fieldDeadlines.tree().clear();
        return false;
    }

    /**
     * For a flushed table that a snapshot still reads: hands it some entries, which then no longer count as data.
     * Returns false if none was left.
     */
    boolean surrenderSome(LongQueue scratch) {
        if (index.size() == 0) {
            return false;
        }
        scratch.clear();
        surrenderCursor = index.scan(surrenderCursor, 256, scratch);
        while (!scratch.isEmpty()) {
            long entry = scratch.removeLast();
            beforeChange(entry);
            remove(index.hashOf(entry), entry);
        }
        return true;
    }

    /** Zero stands for none, which any entry can be given. */
    void setFieldDeadline(long entry, long atMillis) {
        long before = fieldDeadlines.isEmpty() ? 0 : entries.fieldDeadline(entry);
        if (before != atMillis) {
            // Adding first means that running out of memory changes nothing.
            if (atMillis != 0 && !ExpiryIndex.haveSamePlace(before, atMillis)) {
                fieldDeadlines.add(atMillis, entry);
            }
            if (before != 0 && !ExpiryIndex.haveSamePlace(before, atMillis)) {
                fieldDeadlines.remove(before, entry);
            }
            entries.setFieldDeadline(entry, atMillis);
        }
    }

    /** The entry has just been given another's value. */
    void scheduleFields(long entry) {
        long atMillis = entries.fieldDeadline(entry);
        if (atMillis != 0) {
            entries.setFieldDeadline(entry, 0);
            setFieldDeadline(entry, atMillis);
        }
    }

    private void onMoved(long from, long to) {
        long atMillis = entries.fieldDeadline(to);
        if (atMillis != 0) {
            fieldDeadlines.remove(atMillis, from);
            fieldDeadlines.add(atMillis, to);
        }
    }

    private void unschedule(long entry) {
        if (entries.expires(entry)) {
            deadlinesOf(entry).remove(entries.expiresAt(entry), entry);
        }
    }

    private ExpiryIndex deadlinesOf(long entry) {
        return entries.expiresLocally(entry) ? localDeadlines : deadlines;
    }
}
