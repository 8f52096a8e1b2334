package io.baton.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Plays a range of seeds, which system properties can choose and narrow: see {@code docs/simulation.md}. */
class SimulationTest {
    private static final String PROPERTY = "baton.simulation.";
    private static final int SEEDS_IN_CI = 300;
    private static final int STORIES_TO_PRINT = 3;

    private final Search search = new Search(
            setup -> chosen("modes", Setup.Mode.class)
                    .map(modes -> modes.contains(setup.mode()))
                    .orElse(true),
            chosen("incidents", Incident.class).orElse(EnumSet.allOf(Incident.class)),
            chosen("rules", Rule.class).orElse(EnumSet.allOf(Rule.class)));

    @Test
    void noStoryBreaksARule() {
        Long replayed = Long.getLong(PROPERTY + "seed");
        long first = replayed != null ? replayed : Long.getLong(PROPERTY + "from", 0);
        long count = replayed != null ? 1 : Long.getLong(PROPERTY + "seeds", SEEDS_IN_CI);
        Map<Rule, List<Long>> seedsByBrokenRule = new EnumMap<>(Rule.class);
        for (long seed = first; seed < first + count; seed++) {
            Search.Outcome outcome = search.play(seed);
            if (replayed != null) {
                System.out.println(outcome.story(true));
            }
            outcome.violation().ifPresent(violation -> {
                List<Long> seeds = seedsByBrokenRule.computeIfAbsent(violation.rule(), rule -> new ArrayList<>());
                seeds.add(outcome.seed());
                boolean isTold = replayed == null && seeds.size() <= STORIES_TO_PRINT;
                System.out.println(isTold ? outcome.story(false) : outcome.headline());
            });
        }
        assertThat(seedsByBrokenRule)
                .as("broken rules, with seeds for -D%sseed", PROPERTY)
                .isEmpty();
    }

    @Test
    void aSeedReplaysExactly() {
        for (long seed = 0; seed < 20; seed++) {
            assertThat(search.play(seed).story(true))
                    .isEqualTo(search.play(seed).story(true));
        }
    }

    private static <E extends Enum<E>> Optional<Set<E>> chosen(String property, Class<E> type) {
        return Optional.ofNullable(System.getProperty(PROPERTY + property))
                .map(names -> Stream.of(names.split(","))
                        .map(name -> Enum.valueOf(type, name))
                        .collect(Collectors.toSet()));
    }
}
