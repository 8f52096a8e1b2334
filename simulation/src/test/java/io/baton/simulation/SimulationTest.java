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

    /** Durable mode knows its members by their addresses, and trusts their files. The manual states these limits. */
    private static final Set<Incident> BEYOND_DURABLE_MODE = EnumSet.of(
            Incident.COPIED_FOLDER,
            Incident.OLD_DUMP,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS,
            Incident.RETIRED_SENTINELS);

    /** After these, a group can be left with two masters or with none that its sentinels name, until an operator acts. */
    private static final Set<Incident> NEED_AN_OPERATOR = EnumSet.of(
            Incident.STATELESS_SENTINELS,
            Incident.COPIED_FOLDER,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS);

    /** A server tries only once to store its role. */
    private static final EnumSet<Rule> NOT_KEPT = EnumSet.of(Rule.ROLE_IS_STORED_AFTER_A_FULL_DISK);

    private final Search search = new Search(
            setup -> chosen("modes", Setup.Mode.class)
                    .map(modes -> modes.contains(setup.mode()))
                    .orElse(true),
            setup -> chosen("incidents", Incident.class).orElseGet(() -> survivableBy(setup)),
            chosen("rules", Rule.class).orElse(EnumSet.complementOf(NOT_KEPT)));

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

    private static Set<Incident> survivableBy(Setup setup) {
        Set<Incident> incidents = EnumSet.allOf(Incident.class);
        incidents.removeAll(NEED_AN_OPERATOR);
        // FAILOVER takes any replica, whatever its priority.
        if (setup.has(Setup.Trait.BACKUP_REPLICA)) {
            incidents.remove(Incident.FAILOVER_COMMAND);
        }
        if (setup.isDurable()) {
            incidents.removeAll(BEYOND_DURABLE_MODE);
        }
        // That file lacks sync-members, and a server that starts without the line leaves durable mode.
        if (setup.mode() == Setup.Mode.DURABLE_BY_COMMAND) {
            incidents.remove(Incident.ORIGINAL_SERVER_CONFIGURATION);
        }
        return incidents;
    }

    private static <E extends Enum<E>> Optional<Set<E>> chosen(String property, Class<E> type) {
        return Optional.ofNullable(System.getProperty(PROPERTY + property))
                .map(names -> Stream.of(names.split(","))
                        .map(name -> Enum.valueOf(type, name))
                        .collect(Collectors.toSet()));
    }
}
