package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** All databases' tables and the memory under them. Having its own arena, one can be built aside or dropped whole. */
final class Dataset {
    final Arena arena = new Arena();
    final Nodes nodes = new Nodes(arena);
    final Entries entries = new Entries(arena, nodes);
    final Hasher64 elementHasher;
    final Table[] tables;

    /** Tables that were flushed, and are not freed yet. */
    final ArrayDeque<Table> flushed = new ArrayDeque<>();

    private final RandomGenerator seeds;

    Dataset(int databases, RandomGenerator seeds) {
        this.seeds = seeds;
        elementHasher = Hashing.komihash5_0(seeds.nextLong());
        tables = new Table[databases];
        Arrays.setAll(tables, number -> newTable());
    }

    void flush(int number) {
        flushed.add(tables[number]);
        tables[number] = newTable();
    }

    // A seed per table: keys that arrive in another table's hash order would otherwise crowd into one segment.
    private Table newTable() {
        return new Table(this, seeds.nextLong());
    }
}
