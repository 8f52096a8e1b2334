package io.baton.simulation;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Plays one story for each seed. The same search and seed give the same story.
 *
 * @param setups the groups that it tries
 * @param incidents what may befall each
 * @param rules those that count
 *
 */
record Search(Predicate<Setup> setups, Set<Incident> incidents, Set<Rule> rules) {
    /** A story that was played. */
    record Outcome(long seed, Setup setup, Journal journal) {
        Optional<Violation> violation() {
            return journal.violation();
        }

        String headline() {
            return "seed " + seed + ": " + violation().map(Violation::toString).orElse("no rule is broken");
        }

        String story(boolean withLogs) {
            return headline() + "\n" + setup + "\n" + journal.text(withLogs) + "\n";
        }
    }

    Outcome play(long seed) {
        // The network draws from the seed itself.
        var random = new Random(new SplittableRandom(~seed).nextLong());
        Setup setup = Stream.generate(() -> Setup.pick(random))
                .filter(setups)
                .findFirst()
                .orElseThrow();
        List<Incident> possible = incidents.stream().sorted().toList();
        try (var world = new World(seed, setup, rules)) {
            try {
                new Story(world, possible).play();
            } catch (RuntimeException | AssertionError failure) {
                world.journal().broke(Rule.NODES_DO_NOT_THROW, failure.toString());
                var trace = new StringWriter();
                failure.printStackTrace(new PrintWriter(trace));
                world.journal().note(trace.toString());
            }
            return new Outcome(seed, setup, world.journal());
        }
    }
}
