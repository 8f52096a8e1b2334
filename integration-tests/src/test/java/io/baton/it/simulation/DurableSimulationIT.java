package io.baton.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

/** Runs many seeds on the product, which must pass all, and on three faulty ones, which must each fail some. */
class DurableSimulationIT {
    private static final long SEEDS = Long.getLong("baton.simulation.seeds", 1500);
    private static final long FIRST_SEED = Long.getLong("baton.simulation.seed", 0);
    private static final long SEEDS_TO_CATCH_A_FAULT = 20_000;

    @BeforeAll
    static void silenceLogs() {
        ((Logger) LoggerFactory.getLogger("io.baton")).setLevel(Level.OFF);
    }

    @AfterAll
    static void restoreLogs() {
        ((Logger) LoggerFactory.getLogger("io.baton")).setLevel(null);
    }

    @Test
    void thePromiseHolds() {
        LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS)
                .parallel()
                .forEach(seed -> assertThatCode(() -> new Story().accept(seed))
                        .as("seed %d", seed)
                        .doesNotThrowAnyException());
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.argumentSet(
                        "no fence",
                        "LocalMember.java",
                        "if (offered.epoch() < ledger().promisedEpoch()) {",
                        "if (false) {"),
                Arguments.argumentSet(
                        "no comparison of epochs",
                        "Position.java",
                        "epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(offset, other.offset)",
                        "Long.compare(offset, other.offset)"),
                Arguments.argumentSet(
                        "no rule on restarted members",
                        "LocalMember.java",
                        "if (position == null && ledger().epoch() > 0) {",
                        "if (position == null && ledger().epoch() > 0) { position = Position.ORIGIN;"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aPlantedFaultIsCaught(String file, String rule, String fault, @TempDir Path folder) throws Exception {
        LongConsumer story = Mutant.story(folder, file, rule, fault);

        assertThat(LongStream.range(0, SEEDS_TO_CATCH_A_FAULT).anyMatch(seed -> breaksThePromise(story, seed)))
                .isTrue();
    }

    /** A group that merely stops taking writes does not count. */
    private static boolean breaksThePromise(LongConsumer story, long seed) {
        try {
            story.accept(seed);
            return false;
        } catch (AssertionError failure) {
            return failure.getClass().getName().equals(Promise.Broken.class.getName());
        }
    }
}
