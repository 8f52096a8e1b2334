package io.baton.store.type;

import static io.baton.store.type.Store.KEY;
import static io.baton.store.type.Store.elements;
import static io.baton.store.type.Store.word;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.hash.HashValue;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.list.ListValue.End;
import io.baton.store.type.set.SetValue;
import io.baton.store.type.sortedset.RankSorter;
import io.baton.store.type.sortedset.SortedSetValue;
import io.baton.store.value.Sampling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each collection against a plain model. The parameter is both the seed and the number of different elements. */
class CollectionsTest {
    private static final int STEPS = 20_000;

    @RegisterExtension
    final Store store = new Store();

    @ParameterizedTest
    @ValueSource(ints = {5, 200, 20_000})
    void listFollowsItsModelAndLeavesItsCopyAlone(int variety) {
        var random = new Random(variety);
        ListValue list = store.values.findOrCreateList(KEY);
        List<String> model = new ArrayList<>();
        for (int step = 0; step < STEPS; step++) {
            changeList(list, model, random, word(random, variety));
        }
        ListValue copy = store.values.list(store.keyspace.database(0).put(Bytes.of("copy"), list.entry(), Entry.NEVER));
        List<String> copied = List.copyOf(model);
        for (int step = 0; step < STEPS / 10; step++) {
            changeList(list, model, random, word(random, variety));
        }
        assertThat(elements(list)).isEqualTo(model);
        assertThat(elements(copy)).isEqualTo(copied);
        store.keyspace.database(0).delete(copy.entry());

        String last = model.get(model.size() - 1);
        assertThat(list.indexesOf(Bytes.of(last), End.LEFT, Long.MAX_VALUE).findFirst())
                .hasValue(model.indexOf(last));
        assertThat(list.remove(Bytes.of(last), End.RIGHT, Long.MAX_VALUE))
                .isEqualTo(Collections.frequency(model, last));
        model.removeIf(last::equals);
        assertThat(elements(list)).isEqualTo(model);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 200, 20_000})
    void hashFollowsItsModel(int variety) {
        var random = new Random(variety);
        HashValue hash = store.values.findOrCreateHash(KEY);
        Map<String, String> model = new HashMap<>();
        for (int step = 0; step < STEPS; step++) {
            String field = word(random, variety);
            String value = word(random, variety);
            if (random.nextInt(3) == 0) {
                assertThat(hash.remove(Bytes.of(field))).isEqualTo(model.remove(field) != null);
            } else {
                assertThat(hash.put(Bytes.of(field), Bytes.of(value))).isEqualTo(model.put(field, value) == null);
            }
        }
        Map<String, String> scanned = new HashMap<>();
        long cursor = 0;
        do {
            cursor = hash.scan(cursor, 10, (field, value) -> scanned.put(field.toString(), String.valueOf(value)));
        } while (cursor != 0);
        assertThat(scanned).isEqualTo(model);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 200, 20_000})
    void setFollowsItsModelAndIsSampledWithoutRepeats(int variety) {
        var random = new Random(variety);
        SetValue set = store.values.findOrCreateSet(KEY);
        Set<String> model = new HashSet<>();
        for (int step = 0; step < STEPS; step++) {
            String member = step < STEPS / 2 ? Integer.toString(random.nextInt(variety) - 2) : word(random, variety);
            if (random.nextInt(3) == 0) {
                assertThat(set.remove(Bytes.of(member))).isEqualTo(model.remove(member));
            } else {
                assertThat(set.add(Bytes.of(member))).isEqualTo(model.add(member));
            }
        }
        assertThat(Set.copyOf(elements(set))).isEqualTo(model);
        for (int count : List.of(model.size() / 10, model.size() / 2, model.size())) {
            Set<String> sample = new HashSet<>();
            Sampling.visitDistinct(
                    set, count, random, () -> sample.add(set.element().toString()));
            assertThat(sample).hasSize(count);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 200, 20_000})
    void sortedSetFollowsItsModel(int variety) {
        var random = new Random(variety);
        SortedSetValue set = store.values.findOrCreateSortedSet(KEY);
        Map<String, Double> model = new TreeMap<>();
        for (int step = 0; step < STEPS; step++) {
            String member = word(random, variety);
            double score = (random.nextInt(40) - 20) / 4.0;
            if (random.nextInt(3) == 0) {
                assertThat(set.remove(Bytes.of(member))).isEqualTo(model.remove(member) != null);
            } else {
                set.put(Bytes.of(member), score);
                model.put(member, score);
            }
        }
        List<String> order = new ArrayList<>(model.keySet());
        order.sort(Comparator.comparing(model::get));
        assertThat(set.countBelow(1, true))
                .isEqualTo(model.values().stream().filter(score -> score <= 1).count());
        int third = order.size() / 3;
        set.removeRange(third, third);
        order.subList(third, 2 * third).clear();
        assertThat(elements(set)).isEqualTo(order);
        for (int rank = 0; rank < order.size(); rank++) {
            assertThat(set.rankOf(Bytes.of(order.get(rank)))).isEqualTo(rank);
            assertThat(set.scoreOf(Bytes.of(order.get(rank)))).isEqualTo(model.get(order.get(rank)));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void orderingIsAStableSort(boolean descending) {
        var random = new Random(1);
        List<String> texts = Stream.generate(
                        () -> "\0\1a".substring(random.nextInt(4)) + "\0".repeat(random.nextInt(3)))
                .limit(2000)
                .toList();
        var ordering = new RankSorter(store.keyspace, descending);
        IntStream.range(0, texts.size()).forEach(rank -> ordering.add(rank, rank % 3 - 1, Bytes.of(texts.get(rank))));
        Comparator<Integer> order =
                Comparator.<Integer>comparingInt(rank -> rank % 3).thenComparing(texts::get);

        assertThat(IntStream.range(0, texts.size())
                        .mapToObj(place -> (int) ordering.rankAt(place))
                        .toList())
                .isEqualTo(IntStream.range(0, texts.size())
                        .boxed()
                        .sorted(descending ? order.reversed() : order)
                        .toList());
    }

    private static void changeList(ListValue list, List<String> model, Random random, String word) {
        int index = random.nextInt(Math.max(1, model.size()));
        End end = random.nextBoolean() ? End.LEFT : End.RIGHT;
        switch (model.isEmpty() ? 0 : random.nextInt(10)) {
            case 1, 2 -> {
                list.insert(index, Bytes.of(word));
                model.add(index, word);
            }
            case 3 -> {
                list.set(index, Bytes.of(word));
                model.set(index, word);
            }
            case 4 ->
                assertThat(list.pop(end).toString()).isEqualTo(model.remove(end == End.LEFT ? 0 : model.size() - 1));
            case 5 -> {
                int count = Math.min(model.size() - index, random.nextInt(100) == 0 ? 150 : 1);
                list.removeRange(index, count);
                model.subList(index, index + count).clear();
            }
            default -> {
                list.push(end, Bytes.of(word));
                model.add(end == End.LEFT ? 0 : model.size(), word);
            }
        }
    }
}
