package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes once over all keys and moves their blocks out of sparse slabs. It changes no value, so no observer is told.
 */
final class Compaction {
    private static final int HOMES_PER_STEP = 128;
    private static final int LEAVES_PER_STEP = 64;

    private final Dataset dataset;
    private final Entry handle;
    private final LongQueue batch = new LongQueue();

    /** Work on trees of several leaves, each returning whether it has more to do. At most one batch's worth. */
    private final ArrayDeque<BooleanSupplier> trees = new ArrayDeque<>();

    private int tableNumber;
    private long cursor;

    Compaction(Keyspace keyspace) {
        dataset = keyspace.dataset();
        handle = keyspace.newHandle();
        dataset.arena.drainSparseSlabs();
    }

    /** Returns whether there is more to do. */
    boolean step() {
        if (!trees.isEmpty()) {
            if (!trees.element().getAsBoolean()) {
                trees.remove();
            }
        } else if (tableNumber < dataset.tables.length) {
            moveBatch(dataset.tables[tableNumber]);
        } else {
            dataset.arena.stopDraining();
            return false;
        }
        return true;
    }

    private void moveBatch(KeyTable table) {
        table.index.evacuateSegment(cursor);
        cursor = table.index.scan(cursor, HOMES_PER_STEP, batch);
        dataset.arena.touchAll(batch);
        while (!batch.isEmpty()) {
            moveTrees(table, table.evacuate(batch.removeFirst()));
        }
        if (cursor == 0) {
            trees.add(new TreeMove(table.deadlines::tree));
            trees.add(new TreeMove(table.localDeadlines::tree));
            trees.add(new TreeMove(table.fieldDeadlines::tree));
            tableNumber++;
        }
    }

    private void moveTrees(KeyTable table, long entry) {
        for (int i = 0; i < dataset.entries.encoding(entry).trees; i++) {
            long root = dataset.nodes.evacuate(dataset.entries.word(entry, i));
            dataset.entries.setWord(entry, i, root);
            if (root != Arena.NULL && dataset.nodes.height(root) > 0) {
                Bytes key = handle.bind(null, table, entry, 0).key().copy();
                int index = i;
                trees.add(new TreeMove(() -> findTree(table, key, index)));
            }
        }
    }

    /** Between steps the key may change in any way, so it is looked up afresh. */
    private @Nullable Tree findTree(KeyTable table, Bytes key, int index) {
        long entry = Arrays.asList(dataset.tables).contains(table)
                ? table.index.find(table.index.hash(key), key)
                : Arena.NULL;
        if (entry == Arena.NULL || index >= dataset.entries.encoding(entry).trees) {
            return null;
        }
        // Moving leaves reads no record, so any layout will do.
        return handle.bind(null, table, entry, 0).tree(index, RecordLayout.NAME);
    }

    private static final class TreeMove implements BooleanSupplier {
        private final Supplier<@Nullable Tree> source;
        private long rank;

        TreeMove(Supplier<@Nullable Tree> source) {
            this.source = source;
        }

        @Override
        public boolean getAsBoolean() {
            Tree tree = source.get();
            for (int i = 0; tree != null && i < LEAVES_PER_STEP; i++) {
                rank = tree.evacuateLeaf(rank);
                if (rank == 0) {
                    return false;
                }
            }
            return tree != null;
        }
    }
}
