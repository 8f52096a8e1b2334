package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.baton.protocol.Bytes;
import java.util.Arrays;

/**
 * Finds a key's entry. The hash's leading bits choose a segment, and a full segment splits in two, so the index never
 * pauses to rehash more than one. Entries are in hash order, so a hash is a cursor that survives any resize.
 */
final class KeyIndex {
    private static final IndexSegment[] EMPTY = new IndexSegment[0];
    private static final int HOMES_MOVED_TOGETHER = 256;

    private final Arena arena;
    private final EntryBlocks entries;
    private final Hasher64 hasher;
    private final ScratchBuffer keys = new ScratchBuffer();
    private final LongQueue moving = new LongQueue();
    private IndexSegment[] directory = EMPTY;
    private int depth;
    private long size;
    private long version;

    KeyIndex(Arena arena, EntryBlocks entries, long seed) {
        this.arena = arena;
        this.entries = entries;
        this.hasher = Hashing.komihash5_0(seed);
    }

    long size() {
        return size;
    }

    /** Changes whenever an address that was handed out may have gone stale. */
    long version() {
        return version;
    }

    long hash(Bytes key) {
        return ByteComparison.hash(hasher, key);
    }

    long hashOf(long entry) {
        return hash(entries.key(entry, keys));
    }

    long find(long hash, Bytes key) {
        return size == 0 ? Arena.NULL : segmentFor(hash).find(hash, key, entries);
    }

    /** For an index that is not empty. */
    long homeAddress(long hash) {
        return segmentFor(hash).homeAddress(hash);
    }

    /** For an index that is not empty. */
    long guess(long hash) {
        return segmentFor(hash).guess(hash);
    }

    /** Makes sure that {@link #add} needs no memory. */
    void makeRoom(long hash) {
        if (directory.length == 0) {
            directory = new IndexSegment[] {new IndexSegment(arena, 0, IndexSegment.MIN_BITS)};
            depth = 0;
        }
        for (IndexSegment segment = segmentFor(hash); segment.isCrowded(); segment = segmentFor(hash)) {
            if (segment.bits() < IndexSegment.MAX_BITS) {
                segment.resize(segment.bits() + 1);
            } else {
                split(segment, hash);
            }
        }
    }

    /** Splits the segments of full size until they can hold so many keys between them. For an index that is not empty. */
    void reserve(long keys) {
        long cursor = 0;
        do {
            while (segmentFor(cursor).isTooSmallForShareOf(keys)) {
                split(segmentFor(cursor), cursor);
            }
            // The width of the segment's range of hashes, which for the only segment is zero.
            cursor += Long.MIN_VALUE >>> segmentFor(cursor).depth << 1;
        } while (cursor != 0);
    }

    void add(long hash, long entry) {
        segmentFor(hash).add(hash, entry);
        size++;
    }

    void replace(long hash, long entry, long replacement) {
        segmentFor(hash).replace(hash, entry, replacement);
        version++;
    }

    void remove(long hash, long entry) {
        IndexSegment segment = segmentFor(hash);
        segment.remove(hash, entry);
        version++;
        if (--size == 0) {
            free();
        } else if (segment.isSparse()) {
            segment.resize(segment.bits() - 1);
        }
    }

    /**
     * Adds the entries of up to {@code homes} positions, from the cursor's on, and returns the next cursor. A walk
     * starts and ends at 0. If the index shrinks meanwhile, an entry may come twice.
     */
    long scan(long cursor, int homes, LongQueue found) {
        if (size == 0) {
            return 0;
        }
        IndexSegment segment = segmentFor(cursor);
        int first = segment.home(cursor);
        int taken = Math.min(homes, (1 << segment.bits()) - first);
        segment.collect(first, taken, found);
        int shift = Long.SIZE - segment.depth - segment.bits();
        return ((cursor >>> shift) + taken) << shift;
    }

    void evacuateSegment(long cursor) {
        if (size > 0) {
            segmentFor(cursor).evacuate();
        }
    }

    /** Frees the segments, not the entries. */
    void free() {
        for (int at = 0; at < directory.length; at += 1 << (depth - directory[at].depth)) {
            directory[at].free();
        }
        directory = EMPTY;
        size = 0;
    }

    private IndexSegment segmentFor(long hash) {
        return directory[directoryIndex(hash)];
    }

    private int directoryIndex(long hash) {
        // In two steps, because a shift by 64 would shift by nothing.
        return (int) (hash >>> 1 >>> (Long.SIZE - 1 - depth));
    }

    private void dealByKeys(IndexSegment full, IndexSegment low, IndexSegment high) {
        for (int first = 0; first < 1 << full.bits(); first += HOMES_MOVED_TOGETHER) {
            full.collect(first, HOMES_MOVED_TOGETHER, moving);
            arena.touchAll(moving);
            while (!moving.isEmpty()) {
                long entry = moving.removeFirst();
                long hash = hashOf(entry);
                (hash << full.depth < 0 ? high : low).add(hash, entry);
            }
        }
    }

    private void split(IndexSegment full, long hash) {
        IndexSegment low = full.newHalf();
        IndexSegment high = full.newHalf();
        if (full.splitsByTags()) {
            full.dealByTags(low, high);
        } else {
            dealByKeys(full, low, high);
        }
        if (full.depth == depth) {
            IndexSegment[] narrow = directory;
            directory = new IndexSegment[2 * narrow.length];
            Arrays.setAll(directory, at -> narrow[at / 2]);
            depth++;
        }
        int span = 1 << (depth - full.depth);
        int first = directoryIndex(hash) & -span;
        Arrays.fill(directory, first, first + span / 2, low);
        Arrays.fill(directory, first + span / 2, first + span, high);
        full.free();
    }
}
