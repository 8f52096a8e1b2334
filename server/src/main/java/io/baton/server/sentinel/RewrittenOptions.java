package io.baton.server.sentinel;

import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lines that Redis adds to every file that it rewrites, and that a sentinel must therefore start from. */
public final class RewrittenOptions {
    private static final Set<String> ALLOW_ALL = Set.of("on", "nopass", "sanitize-payload", "~*", "&*", "+@all");

    private static final Option<List<List<String>>> USERS =
            Option.directive("user").summary("Only the default user with all rights; its password is requirepass.");
    private static final Option<List<List<String>>> PERCENTILES =
            Option.directive("latency-tracking-info-percentiles").meaningless("A sentinel reports no latencies.");

    private RewrittenOptions() {}

    /** Those that are not among the options already. */
    public static Stream<Option<?>> missingFrom(List<Option<?>> options) {
        return Stream.<Option<?>>of(USERS, PERCENTILES)
                .filter(option ->
                        options.stream().noneMatch(other -> other.names().contains(option.name())));
    }

    /** Refuses a {@code user} line that would restrict clients, rather than leave the sentinel more open than it says. */
    public static void requireNoRestrictions(Config config, boolean hasPassword) {
        List<List<String>> users = config.options().contains(USERS) ? config.get(USERS) : List.of();
        for (int i = 0; i < users.size(); i++) {
            List<String> words = users.get(i);
            boolean restricts = !words.containsAll(List.of("on", "+@all"))
                    || words.stream()
                            .skip(1)
                            .anyMatch(rule -> !ALLOW_ALL.contains(rule) && !(hasPassword && rule.startsWith("#")));
            if (!words.get(0).equals("default") || restricts) {
                throw config.errorAt(
                        USERS, i, "a sentinel knows only the default user, with all rights. Use requirepass.");
            }
        }
    }
}
