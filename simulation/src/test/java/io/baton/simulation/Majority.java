package io.baton.simulation;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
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

    /** It is judged by the list of the latest data and that of the latest epoch, which differ while the list changes. */
    static boolean canElect(Map<Host, Map<String, String>> infos, Predicate<Host> isBackup) {
        return Stream.of(BY_DATA_EPOCH.thenComparing(BY_EPOCH), BY_EPOCH)
                .map(order -> membersIn(Collections.max(infos.values(), order)))
                .allMatch(members -> canElect(members, infos, isBackup));
    }

    private static boolean canElect(
            List<String> members, Map<Host, Map<String, String>> infos, Predicate<Host> isBackup) {
        List<Host> voters = infos.keySet().stream()
                .filter(server -> counts(server, infos.get(server), members))
                .toList();
        return voters.stream().filter(isBackup.negate()).map(infos::get).anyMatch(candidate -> {
            long votes = voters.stream()
                    .filter(voter -> BY_POSITION.compare(infos.get(voter), candidate) <= 0)
                    .count();
            return votes > members.size() / 2;
        });
    }

    /** An operator can add a server that refused the new list, and so does not know that it is a member. */
    private static boolean counts(Host server, Map<String, String> info, List<String> members) {
        String name = server.address().toString();
        return number(info, "sync_data_epoch") >= 0
                && members.contains(name)
                && membersIn(info).contains(name);
    }

    private static long number(Map<String, String> info, String field) {
        return Long.parseLong(info.getOrDefault(field, "-1"));
    }
}
