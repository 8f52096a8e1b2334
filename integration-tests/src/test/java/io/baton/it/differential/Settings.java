package io.baton.it.differential;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Tools;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What to run, from system properties.
 *
 * @param seed {@code differential.seed}
 * @param steps {@code differential.steps}, for each family, protocol and set of limits
 * @param families {@code differential.families}, as in {@code strings,keys}; all by default
 * @param subject {@code differential.subject}; {@code redis} tests the test itself
 */
record Settings(long seed, int steps, List<Family> families, Implementation subject) {
    static Settings fromProperties() {
        String subject = System.getProperty("differential.subject", "baton");
        String names = System.getProperty("differential.families", "");
        return new Settings(
                Long.getLong("differential.seed", 1),
                Integer.getInteger("differential.steps", 600),
                names.isEmpty()
                        ? Family.all()
                        : Stream.of(names.split(",")).map(Family::named).toList(),
                Implementation.valueOf(subject.toUpperCase(Locale.ROOT)));
    }

    /** A running Redis of the version that Baton follows. With any other, the test is skipped, or fails in CI. */
    static Node startReference(Nodes nodes) {
        Node redis = nodes.server(Implementation.REDIS);
        String version = redis.info("redis_version");
        if (!version.startsWith("7.0.")) {
            throw Tools.missing("Redis 7.0 (this one is " + version + ")");
        }
        return redis;
    }

    String toReplay() {
        String names = families.stream().map(Family::name).collect(Collectors.joining(","));
        return "-Ddifferential.seed=" + seed + " -Ddifferential.steps=" + steps + " -Ddifferential.families=" + names;
    }
}
