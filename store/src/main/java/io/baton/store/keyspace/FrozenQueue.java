package io.baton.store.keyspace;

/** A snapshot's queue of the entries that it has frozen. It lies in the arena, for it may have one for every key. */
final class FrozenQueue {
    private static final int ITEMS_PER_BLOCK = 512;

    private final Arena arena;
    private final LongQueue blocks = new LongQueue();
    /** Both count from the start of the first block. */
    private long first;

    private long end;

    FrozenQueue(Arena arena) {
        this.arena = arena;
    }

    boolean isEmpty() {
        return first == end;
    }

    /** Makes sure that the next {@link #add} needs no memory. */
    void makeRoom() {
        if (end == (long) blocks.size() * ITEMS_PER_BLOCK) {
            blocks.add(arena.allocateForSnapshot(ITEMS_PER_BLOCK * Long.BYTES));
        }
    }

    void add(long item) {
        long block = blocks.get(blocks.size() - 1);
        arena.buffer(block).putLong(place(block, end++), item);
    }

    long removeFirst() {
        long block = blocks.get(0);
        long item = arena.buffer(block).getLong(place(block, first++));
        if (first == ITEMS_PER_BLOCK) {
            arena.freeForSnapshot(blocks.removeFirst());
            first = 0;
            end -= ITEMS_PER_BLOCK;
        }
        return item;
    }

    void free() {
        while (!blocks.isEmpty()) {
            arena.freeForSnapshot(blocks.removeLast());
        }
        first = 0;
        end = 0;
    }

    private static int place(long block, long index) {
        return Arena.offset(block) + (int) (index % ITEMS_PER_BLOCK) * Long.BYTES;
    }
}
