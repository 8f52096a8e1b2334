package io.baton.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlantedBugsTest {
    private static final long MAX_SEEDS = 600;

    @ParameterizedTest
    @EnumSource
    void theSearchFindsIt(PlantedBug bug, @TempDir Path folder) throws Exception {
        LongPredicate breaksItsRule = bug.plantIn(folder);

        OptionalLong seed = LongStream.range(bug.firstSeed(), bug.firstSeed() + MAX_SEEDS)
                .filter(breaksItsRule)
                .findFirst();

        assertThat(seed).as("a seed that shows the bug").isPresent();
        assertThat(bug.test(seed.getAsLong()))
                .as("seed %s fails without the bug too", seed)
                .isFalse();
    }
}
