package io.baton.store.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.list.ListType;
import io.baton.store.value.EncodingLimits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The tree against a plain list, with copies taken along the way that must never change. */
class TreeTest {
    private record Item(long key, Bytes name, Bytes value) {}

    private static final Comparator<Item> ORDER =
            Comparator.comparingLong(Item::key).thenComparing(Item::name);

    private final Keyspace keyspace = new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));
    private final Entry entry = keyspace.draft(ListType.ENCODING);
    private final Tree tree = entry.tree(0, RecordLayout.LONG_NAME_VALUE);
    private final List<Item> model = new ArrayList<>();

    @AfterEach
    void freeingEverythingReturnsAllMemory() {
        keyspace.end();
        keyspace.reclaimer().reclaimAll();
        assertThat(keyspace.usedBytes()).isZero();
        keyspace.close();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void behavesLikeASortedList(long seed) {
        var random = new Random(seed);
        Map<Entry, List<Item>> copies = new HashMap<>();
        for (int step = 0; step < 40_000; step++) {
            boolean growing = step % 20_000 < 14_000;
            if (random.nextInt(10) < (growing ? 8 : 1)) {
                put(new Item(random.nextInt(seed % 2 == 0 ? 5 : 100_000) - 2, bytes(random), bytes(random)));
            } else if (!model.isEmpty()) {
                remove(random.nextInt(model.size()), random.nextInt(200) == 0 ? random.nextInt(300) : 1);
            }
            if (step % 3_000 == 0) {
                copies.put(keyspace.database(0).put(Bytes.of("copy" + step), entry, Entry.NEVER), List.copyOf(model));
                assertThat(backwards(tree)).isEqualTo(model);
            }
        }
        assertThat(forwards(tree)).isEqualTo(model);
        copies.forEach((copy, expected) ->
                assertThat(forwards(copy.tree(0, RecordLayout.LONG_NAME_VALUE))).isEqualTo(expected));
        copies.keySet().forEach(keyspace.database(0)::delete);
    }

    @Test
    void pushingAtTheEndsLeavesFullLeaves() {
        for (int i = 0; i < 100_000; i++) {
            tree.seekRank(i % 2 == 0 ? 0 : i);
            tree.insert(0, Bytes.of("0123456789"), Bytes.EMPTY);
        }
        assertThat(keyspace.usedBytes()).isLessThan(100_000L * 20 * 11 / 10);
    }

    private void put(Item item) {
        int at = Collections.binarySearch(model, item, ORDER);
        assertThat(tree.seek(item.key(), item.name())).isEqualTo(at >= 0);
        assertThat(tree.rank()).isEqualTo(at >= 0 ? at : -at - 1);
        if (at >= 0) {
            tree.setValue(item.value());
            model.set(at, item);
        } else {
            tree.insert(item.key(), item.name(), item.value());
            model.add(-at - 1, item);
        }
        assertThat(tree.size()).isEqualTo(model.size());
    }

    private void remove(int rank, int count) {
        assertThat(tree.seekRank(rank)).isTrue();
        assertThat(read(tree)).isEqualTo(model.get(rank));
        tree.removeRange(rank, count);
        model.subList(rank, Math.min(model.size(), rank + count)).clear();
        assertThat(tree.size()).isEqualTo(model.size());
    }

    /** Mostly short, sometimes around the two-form length boundary, rarely larger than a leaf. */
    private static Bytes bytes(Random random) {
        int kind = random.nextInt(100);
        byte[] bytes =
                new byte[kind < 90 ? random.nextInt(12) : kind < 98 ? 250 + random.nextInt(10) : random.nextInt(5000)];
        random.nextBytes(bytes);
        return Bytes.wrap(bytes);
    }

    private static List<Item> forwards(Tree tree) {
        List<Item> items = new ArrayList<>();
        for (boolean more = tree.seekRank(0); more; more = tree.next()) {
            items.add(read(tree));
        }
        return items;
    }

    private static List<Item> backwards(Tree tree) {
        List<Item> items = new ArrayList<>();
        for (boolean more = tree.seekLast(); more; more = tree.previous()) {
            items.add(read(tree));
        }
        Collections.reverse(items);
        return items;
    }

    private static Item read(Tree tree) {
        return new Item(tree.key(), tree.name().copy(), tree.value().copy());
    }
}
