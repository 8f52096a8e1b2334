package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * Holds the tables of all databases and their memory. It has its own arena, so it can be built aside or dropped whole.
 */
final class Dataset {
    final Arena arena = new Arena();
    final TreeNodes nodes = new TreeNodes(arena);
    final EntryBlocks entries;
    final Hasher64 elementHasher;
    final KeyTable[] tables;

    /** Tables that were flushed, and are not freed yet. */
    final ArrayDeque<KeyTable> flushed = new ArrayDeque<>();

    private final RandomGenerator seeds;

    Dataset(int databases, RandomGenerator seeds, ValueTypes types) {
        entries = new EntryBlocks(arena, nodes, types);
        this.seeds = seeds;
        elementHasher = Hashing.komihash5_0(seeds.nextLong());
        tables = new KeyTable[databases];
        Arrays.setAll(tables, number -> newTable());
    }

    void flush(int number) {
        flushed.add(tables[number]);
        tables[number] = newTable();
    }

    // A seed per table: keys that arrive in another table's hash order would otherwise crowd into one segment.
    private KeyTable newTable() {
        return new KeyTable(this, seeds.nextLong());
    }
}
