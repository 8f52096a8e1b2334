package io.baton.simulation;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Tells from the servers' {@code INFO} whether the members of a durable group could elect a master. */
final class Majority {
    private static final Comparator<Map<String, String>> BY_EPOCH =
            Comparator.comparingLong(info -> number(info, "sync_epoch"));
    private static final Comparator<Map<String, String>> BY_DATA_EPOCH =
            Comparator.comparingLong(info -> number(info, "sync_data_epoch"));
    private static final Comparator<Map<String, String>> BY_POSITION =
            BY_DATA_EPOCH.thenComparingLong(info -> number(info, "sync_data_offset"));

    private Majority() {}

    static List<String> membersIn(Map<String, String> info) {
        String members = info.getOrDefault("sync_members", "");
        return members.isEmpty() ? List.of() : List.of(members.split(","));
    }

    /**
     * A server that could be elected. It is judged by the list of the latest data and that of the latest epoch, which
     * differ while the list changes.
     */
    static Optional<Host> electable(Map<Host, Map<String, String>> infos, Predicate<Host> isBackup) {
        if (infos.isEmpty() || hasLostItsFounder(infos.values())) {
            return Optional.empty();
        }
        List<List<String>> lists = Stream.of(BY_DATA_EPOCH.thenComparing(BY_EPOCH), BY_EPOCH)
                .map(order -> membersIn(Collections.max(infos.values(), order)))
                .toList();
        return infos.keySet().stream()
                .filter(isBackup.negate())
                .filter(server -> lists.stream()
                        .allMatch(members -> counts(infos.get(server), members) && hasVoters(members, infos.values())))
                .max(Comparator.comparing(infos::get, BY_POSITION));
    }

    /** Only the founder has the data until a member has synced, and it must not have lost it. */
    private static boolean hasLostItsFounder(Collection<Map<String, String>> infos) {
        return infos.stream()
                .allMatch(info -> number(info, "sync_data_epoch") < ("master".equals(info.get("role")) ? 0 : 1));
    }

    /** Positions do not matter, because a candidate copies a voter that is ahead. */
    private static boolean hasVoters(List<String> members, Collection<Map<String, String>> infos) {
        return infos.stream()
                        .filter(info -> counts(info, members))
                        .map(info -> info.get("sync_member"))
                        .distinct()
                        .count()
                > members.size() / 2;
    }

    /** An operator can add a server that refused the new list, and so does not know that it is a member. */
    private static boolean counts(Map<String, String> info, List<String> members) {
        String name = info.getOrDefault("sync_member", "");
        return number(info, "sync_data_epoch") >= 0
                && members.contains(name)
                && membersIn(info).contains(name);
    }

    private static long number(Map<String, String> info, String field) {
        return Long.parseLong(info.getOrDefault(field, "-1"));
    }
}
