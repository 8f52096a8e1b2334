package io.baton.store.type.sortedset;

import static io.baton.store.type.Store.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.type.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The search for places, against the slow and obvious way. */
class GeoAreaTest {
    @RegisterExtension
    final Store store = new Store();

    private final Random random = new Random(1);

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
