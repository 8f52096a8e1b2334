package io.baton.replication;

import io.baton.replication.model.World;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Random faults on two to five servers. {@code -Dsimulation.runs=100000} runs more seeds, and
 * {@code -Dsimulation.seed=17} replays one.
 */
class SimulationTest {
    @Test
    void everySeedEndsWithEqualDataAndNoNeedlessFullSync() {
        Long only = Long.getLong("simulation.seed");
        LongStream seeds =
                only != null ? LongStream.of(only) : LongStream.range(0, Long.getLong("simulation.runs", 200));
        seeds.forEach(seed -> {
            try (var world = new World(seed)) {
                new Simulation(world).run();
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError("Replay with -Dsimulation.seed=" + seed, failure);
            }
        });
    }
}
