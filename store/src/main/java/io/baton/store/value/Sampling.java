package io.baton.store.value;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Fair samples of a collection, in time and memory that follow the sample's size. */
public final class Sampling {
    /** For more than one element in so many, one pass over them all is cheaper than a seek for each. */
    private static final int DENSE_SHARE = 8;

    private Sampling() {}

    /** Puts the cursor on so many different elements in turn, or on all if there are no more. */
    public static void visitDistinct(CollectionValue collection, long count, RandomGenerator random, Runnable visit) {
        long size = collection.size();
        if (count <= size / DENSE_SHARE) {
            for (long rank : distinctRanks(Math.toIntExact(count), size, random)) {
                collection.seek(rank);
                visit.run();
            }
            return;
        }
        long wanted = Math.min(count, size);
        collection.seek(0);
        for (long left = size; wanted > 0; left--, collection.next()) {
            if (random.nextLong(left) < wanted) {
                visit.run();
                wanted--;
            }
        }
    }

    private static long[] distinctRanks(int count, long size, RandomGenerator random) {
        long[] ranks = new long[count];
        int distinct = 0;
        while (distinct < count) {
            for (int i = distinct; i < count; i++) {
                ranks[i] = random.nextLong(size);
            }
            Arrays.sort(ranks);
            distinct = 1;
            for (int i = 1; i < count; i++) {
                if (ranks[i] != ranks[distinct - 1]) {
                    ranks[distinct++] = ranks[i];
                }
            }
        }
        for (int i = count - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            long rank = ranks[other];
            ranks[other] = ranks[i];
            ranks[i] = rank;
        }
        return ranks;
    }
}
