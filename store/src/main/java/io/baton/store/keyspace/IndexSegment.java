package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/**
 * The part of a key index for hashes that share their first {@code depth} bits: an open-addressed table in hash order.
 * A slot holds an entry's address and its tag, up to 24 bits of its hash that follow the shared ones.
 */
final class IndexSegment {
    static final int MIN_BITS = 3;
    static final int MAX_BITS = 12;
    private static final int TAG_BITS = Long.SIZE - Arena.ADDRESS_BITS + Arena.ALIGNMENT_BITS;
    private static final int TAG_SHIFT = Long.SIZE - TAG_BITS;
    /**
     * With this many bits left, a tag still tells apart all but one in 256 of the keys whose search starts at one
     * position.
     */
    private static final int MAX_SPENT_BITS = 4;

    private static final byte[] ZEROS = new byte[Long.BYTES << MAX_BITS];

    final int depth;
    private final Arena arena;
    /** So many of the tags' last bits are zero, because splits have shifted them. */
    private final int spentBits;

    private long address;
    private ByteBuffer slots;
    private int base;
    private int bits;
    private int count;

    IndexSegment(Arena arena, int depth, int bits) {
        this(arena, depth, bits, 0);
    }

    private IndexSegment(Arena arena, int depth, int bits, int spentBits) {
        this.spentBits = spentBits;
        this.arena = arena;
        this.depth = depth;
        this.bits = bits;
        address = arena.allocate(Long.BYTES << bits);
        slots = arena.buffer(address);
        base = Arena.offset(address);
        slots.put(base, ZEROS, 0, Long.BYTES << bits);
    }

    int bits() {
        return bits;
    }

    boolean isCrowded() {
        return !holds(count + 1);
    }

    /** Whether it is of full size, and would still have to split in an index of so many keys. */
    boolean isTooSmallForShareOf(long keys) {
        return bits == MAX_BITS && !holds(keys >> depth);
    }

    boolean isSparse() {
        return bits > MIN_BITS && 8 * count < 1 << bits;
    }

    /** The position at which this hash's search starts. */
    int home(long hash) {
        return homeOfSlot(hash << depth);
    }

    long find(long hash, Bytes key, EntryBlocks entries) {
        long tag = tagOf(hash);
        for (int at = home(hash); ; at = after(at)) {
            long slot = get(at);
            if (slot == 0) {
                return Arena.NULL;
            }
            if (slot >>> TAG_SHIFT == tag && entries.hasKey(entryOf(slot), key)) {
                return entryOf(slot);
            }
        }
    }

    /** The address of the slot at which this hash's search starts. */
    long homeAddress(long hash) {
        return address + (long) Long.BYTES * home(hash);
    }

    /** The first entry with the hash's tag, which nearly always has the key. No entry is read. */
    long guess(long hash) {
        long tag = tagOf(hash);
        int at = home(hash);
        long slot = get(at);
        while (slot != 0 && slot >>> TAG_SHIFT != tag) {
            at = after(at);
            slot = get(at);
        }
        return entryOf(slot);
    }

    void add(long hash, long entry) {
        place(slotOf(hash, entry));
    }

    void replace(long hash, long entry, long replacement) {
        set(positionOf(hash, entry), slotOf(hash, replacement));
    }

    void remove(long hash, long entry) {
        int hole = positionOf(hash, entry);
        int mask = (1 << bits) - 1;
        // Later slots move back into the hole, so that no search stops short of them.
        for (int at = after(hole); get(at) != 0; at = after(at)) {
            if (((at - homeOfSlot(get(at))) & mask) >= ((at - hole) & mask)) {
                set(hole, get(at));
                hole = at;
            }
        }
        set(hole, 0);
        count--;
    }

    /** Adds the entries whose home is one of {@code homes} positions from {@code first}. */
    void collect(int first, int homes, LongQueue found) {
        int at = first;
        for (int seen = 0; seen < 1 << bits && (seen < homes || get(at) != 0); seen++, at = after(at)) {
            long slot = get(at);
            if (slot != 0 && homeOfSlot(slot) >= first && homeOfSlot(slot) < first + homes) {
                found.add(entryOf(slot));
            }
        }
    }

    /** Tags say where slots belong, so no entry is read. */
    void resize(int newBits) {
        var resized = new IndexSegment(arena, depth, newBits, spentBits);
        for (int at = 0; at < 1 << bits; at++) {
            if (get(at) != 0) {
                resized.place(get(at));
            }
        }
        free();
        bits = newBits;
        moveTo(resized.address);
    }

    /** Whether the tags have a bit to spare, so that a split need not read and hash the keys. */
    boolean splitsByTags() {
        return spentBits < MAX_SPENT_BITS;
    }

    /** An empty segment for one half of this one's hashes. */
    IndexSegment newHalf() {
        return new IndexSegment(arena, depth + 1, MAX_BITS, splitsByTags() ? spentBits + 1 : 0);
    }

    void dealByTags(IndexSegment low, IndexSegment high) {
        for (int at = 0; at < 1 << bits; at++) {
            long slot = get(at);
            if (slot != 0) {
                long shiftedTag = slot >>> TAG_SHIFT << (TAG_SHIFT + 1);
                (slot < 0 ? high : low).place(shiftedTag | entryOf(slot) >>> Arena.ALIGNMENT_BITS);
            }
        }
    }

    void evacuate() {
        moveTo(arena.evacuate(address));
    }

    void free() {
        arena.free(address);
    }

    private boolean holds(long keys) {
        return 16 * keys <= 13L << bits;
    }

    private void moveTo(long newAddress) {
        address = newAddress;
        slots = arena.buffer(address);
        base = Arena.offset(address);
    }

    private void place(long slot) {
        int at = homeOfSlot(slot);
        while (get(at) != 0) {
            at = after(at);
        }
        set(at, slot);
        count++;
    }

    private int positionOf(long hash, long entry) {
        int at = home(hash);
        while (entryOf(get(at)) != entry) {
            if (get(at) == 0) {
                throw new IllegalStateException("the entry is not in the index");
            }
            at = after(at);
        }
        return at;
    }

    private long tagOf(long hash) {
        return hash << depth >>> (TAG_SHIFT + spentBits) << spentBits;
    }

    private long slotOf(long hash, long entry) {
        return tagOf(hash) << TAG_SHIFT | entry >>> Arena.ALIGNMENT_BITS;
    }

    private static long entryOf(long slot) {
        return slot << TAG_BITS >>> (TAG_BITS - Arena.ALIGNMENT_BITS);
    }

    private int homeOfSlot(long slot) {
        return (int) (slot >>> (Long.SIZE - bits));
    }

    private int after(int position) {
        return (position + 1) & ((1 << bits) - 1);
    }

    private long get(int position) {
        return slots.getLong(base + Long.BYTES * position);
    }

    private void set(int position, long slot) {
        slots.putLong(base + Long.BYTES * position, slot);
    }
}
