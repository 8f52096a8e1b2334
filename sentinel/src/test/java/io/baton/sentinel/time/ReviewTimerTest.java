package io.baton.sentinel.time;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReviewTimerTest {
    private final SimulatedNetwork network = new SimulatedNetwork(1);
    private final ReviewTimer timer = new ReviewTimer(network.start("10.2.0.1"), this::review);
    private final long start = timer.now();
    private final List<Long> reviews = new ArrayList<>();
    private List<Long> deadlines = List.of();

    @Test
    void reviewsAtEachDeadlineAndNotBetween() {
        deadlines = List.of(start + 300, ReviewTimer.NEVER, start + 100);

        timer.reviewNow();
        network.runFor(ofSeconds(10));

        assertThat(reviews).containsExactly(0L, 100L, 300L);
    }

    @Test
    void stoppedTimerReviewsNoMore() {
        deadlines = List.of(start + 100);
        timer.reviewNow();

        timer.stop();
        timer.reviewNow();
        network.runFor(ofSeconds(1));

        assertThat(reviews).containsExactly(0L);
    }

    private void review() {
        reviews.add(timer.now() - start);
        deadlines.forEach(timer::reachedOrSchedule);
    }
}
