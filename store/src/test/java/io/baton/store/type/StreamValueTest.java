package io.baton.store.type;

import static io.baton.store.type.Store.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stream and its pending entries against plain maps. */
class StreamValueTest {
    @RegisterExtension
    final Store store = new Store();

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void entriesFollowTheirModel(int seed) {
        var random = new Random(seed);
        StreamValue stream = store.values.findOrCreateStream(KEY);
        var model = new TreeMap<StreamId, List<Bytes>>();
        for (int step = 1; step < 10_000; step++) {
            List<Bytes> fields = List.of(Bytes.of(Store.word(random, 3)), Bytes.of(Store.word(random, 200)));
            stream.append(id(step), fields);
            model.put(id(step), fields);
            StreamId victim = id(random.nextInt(step));
            if (random.nextBoolean()) {
                assertThat(stream.delete(victim)).isEqualTo(model.remove(victim) != null);
            } else if (random.nextInt(1000) == 0) {
                stream.removeFirst(stream.countBefore(victim));
                model.headMap(victim).clear();
            }
        }
        stream.visit(
                0,
                stream.size(),
                false,
                item -> assertThat(Map.entry(item.id(), item.fieldsAndValues())).isEqualTo(model.pollFirstEntry()));
        assertThat(model).isEmpty();
        assertThat(stream.nodes().entriesInWholeNodes(Long.MAX_VALUE, null)).isEqualTo(stream.size());
    }

    @Test
    void eachPendingEntryHasOneReader() {
        var random = new Random(1);
        StreamGroups groups = store.values.findOrCreateStream(KEY).groups();
        StreamGroups.ConsumerGroup group = groups.create(Bytes.of("group"), StreamId.MIN, 0);
        Map<StreamId, Bytes> model = new TreeMap<>();
        for (int step = 0; step < 10_000; step++) {
            StreamId id = id(random.nextInt(2000));
            StreamGroups.GroupConsumer consumer = groups.markSeen(group, Bytes.of(Store.word(random, 8)), step);
            if (random.nextInt(500) == 0) {
                groups.removeConsumer(group, consumer);
                model.values().removeIf(consumer.name()::equals);
            } else if (random.nextInt(3) == 0) {
                assertThat(groups.acknowledge(group, id)).isEqualTo(model.remove(id) != null);
            } else {
                groups.assign(group, id, consumer, step, 1);
                model.put(id, consumer.name());
            }
            if (step % 50 == 0) {
                assertThat(groups.pendingCount(consumer))
                        .isEqualTo(Collections.frequency(model.values(), consumer.name()));
            }
        }
        assertThat(LongStream.range(0, groups.pendingCount(group))
                        .mapToObj(rank -> groups.pendingAt(group, rank))
                        .map(pending -> Map.entry(pending.id(), pending.consumer()))
                        .toList())
                .isEqualTo(List.copyOf(model.entrySet()));
    }

    private static StreamId id(int number) {
        return new StreamId(number / 300, number % 300);
    }
}
