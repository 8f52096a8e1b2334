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
            index.replace(hash, old, entry);
            entries.free(old);
        }
    }

    void remove(long hash, long entry) {
        unschedule(entry);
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

    private void unschedule(long entry) {
        if (entries.expires(entry)) {
            deadlinesOf(entry).remove(entries.expiresAt(entry), entry);
        }
    }

    private ExpiryIndex deadlinesOf(long entry) {
        return entries.expiresLocally(entry) ? localDeadlines : deadlines;
    }
}
