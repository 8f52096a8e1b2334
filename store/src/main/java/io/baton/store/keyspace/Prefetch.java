package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.util.function.Consumer;

/**
 * Brings several keys into the processor's cache at once, ahead of their use. A lookup in a large dataset waits for
 * memory two or three times in a row; taken a step at a time for a whole batch, those waits overlap. It changes nothing,
 * so a word that turns out to be no key does no harm.
 */
public final class Prefetch implements Consumer<Bytes> {
    /** About as many loads as a processor has under way. Further keys are ignored. */
    public static final int MAX_KEYS = 16;

    private static final int MAX_KEY_BYTES = 256;
    private static final long CACHED_ANYWAY_BYTES = 1 << 20;

    private final long[] hashes = new long[MAX_KEYS];
    private final long[] blocks = new long[MAX_KEYS];
    private KeyTable table;
    private int count;

    Prefetch(KeyTable table) {
        this.table = table;
    }

    Prefetch from(KeyTable source) {
        table = source;
        count = 0;
        return this;
    }

    @Override
    public void accept(Bytes key) {
        if (count < MAX_KEYS
                && key.length() <= MAX_KEY_BYTES
                && table.dataset.arena.usedBytes() > CACHED_ANYWAY_BYTES) {
            hashes[count++] = table.index.hash(key);
        }
    }

    public void fetch() {
        if (count > 1 && table.index.size() > 0) {
            fetchSlots();
            fetchLeaves(fetchRoots(fetchEntries()));
        }
    }

    private void fetchSlots() {
        for (int i = 0; i < count; i++) {
            blocks[i] = table.index.homeAddress(hashes[i]);
        }
        table.dataset.arena.touch(blocks, count, 0);
        // A search often runs on into the next line.
        table.dataset.arena.touch(blocks, count, Arena.CACHE_LINE_BYTES / 2);
    }

    private int fetchEntries() {
        int found = 0;
        for (int i = 0; i < count; i++) {
            blocks[found] = table.index.guess(hashes[i]);
            found += blocks[found] == Arena.NULL ? 0 : 1;
        }
        table.dataset.arena.touch(blocks, found, 0);
        table.dataset.arena.touch(blocks, found, Arena.CACHE_LINE_BYTES);
        return found;
    }

    private int fetchRoots(int entries) {
        int found = 0;
        for (int i = 0; i < entries; i++) {
            blocks[found] =
                    table.entries.encoding(blocks[i]).trees == 0 ? Arena.NULL : table.entries.word(blocks[i], 0);
            found += blocks[found] == Arena.NULL ? 0 : 1;
        }
        table.dataset.arena.touch(blocks, found, 0);
        return found;
    }

    private void fetchLeaves(int roots) {
        for (int i = 0; i < roots; i++) {
            if (table.dataset.nodes.height(blocks[i]) == 0) {
                table.dataset.nodes.touchWhole(blocks[i]);
            }
        }
    }
}
