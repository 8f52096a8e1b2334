package io.baton.store.type;

import static io.baton.store.type.Store.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is encoded in strings and scores, against the slow and obvious way. */
class EncodedValuesTest {
    @RegisterExtension
    final Store store = new Store();

    private final Random random = new Random(1);

    @Test
    void bitsAreCountedAndFoundInAnyRange() {
        ByteBuffer bytes = ByteBuffer.allocate(37);
        var model = new BitSet();
        for (int step = 0; step < 5000; step++) {
            int to = 1 + random.nextInt(bytes.limit() * Byte.SIZE);
            int from = random.nextInt(to);
            boolean one = random.nextInt(8) == 0;
            Bits.set(bytes, to - 1, 1, one ? 1 : 0);
            model.set(to - 1, one);
            assertThat(Bits.count(bytes, from, to))
                    .isEqualTo(model.get(from, to).cardinality());
            assertThat(Bits.find(bytes, true, from, to))
                    .isEqualTo(model.nextSetBit(from) < to ? model.nextSetBit(from) : -1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 1000, 50_000})
    void hyperLogLogKeepsTheHighestRankOfEachRegister(int count) {
        StringValue string = store.keyspace.database(0).putString(KEY, HyperLogLog.empty(), Entry.NEVER);
        HyperLogLog log = store.values.hyperLogLog(string);
        byte[] model = new byte[Registers.COUNT];
        for (int i = 0; i < count; i++) {
            long hash = Registers.hash(Bytes.of(i));
            int index = Registers.indexOf(hash);
            assertThat(log.add(Bytes.of(i))).isEqualTo(Registers.rankOf(hash) > model[index]);
            model[index] = (byte) Math.max(model[index], Registers.rankOf(hash));
        }
        log.save();

        assertThat(store.values.hyperLogLog(string).registers()).isEqualTo(model);
        assertThat((double) Registers.estimate(model)).isBetween(0.97 * count, 1.03 * count);
    }

    @Test
    void searchFindsEveryPlaceWithinTheRadius() {
        SortedSetValue set = store.values.findOrCreateSortedSet(KEY);
        List<GeoPoint> places = Stream.generate(this::anywhere).limit(2000).toList();
        places.forEach(place -> set.put(Bytes.of(place.score()), (double) place.score()));
        for (int search = 0; search < 100; search++) {
            GeoPoint center = anywhere();
            double radius = Math.pow(10, random.nextDouble(5, 7.5));
            List<Long> found = new ArrayList<>();
            new GeoArea(center, radius, radius, true).search(set, Long.MAX_VALUE, (rank, meters) -> found.add(rank));
            assertThat(found)
                    .as("%s meters around %s", radius, center)
                    .doesNotHaveDuplicates()
                    .hasSize((int) places.stream()
                            .filter(place -> center.metersTo(place) <= radius)
                            .count());
        }
    }

    private GeoPoint anywhere() {
        return GeoPoint.ofScore(
                (double) new GeoPoint(random.nextDouble(-180, 180), random.nextDouble(-60, 60)).score());
    }
}
