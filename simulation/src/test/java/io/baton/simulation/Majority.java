package io.baton.simulation;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Tells from the servers' {@code INFO} whether a durable group has enough members that count toward a majority. */
final class Majority {
    private Majority() {}

    static List<String> membersIn(Map<String, String> info) {
        String members = info.getOrDefault("sync_members", "");
        return members.isEmpty() ? List.of() : List.of(members.split("[ ,]"));
    }

    /** It is judged by the list of the latest data and that of the latest epoch, which differ while the list changes. */
    static boolean exists(Map<Host, Map<String, String>> infos) {
        Comparator<Map<String, String>> byEpoch = Comparator.comparingLong(info -> number(info, "sync_epoch"));
        Comparator<Map<String, String>> byData = Comparator.comparingLong(info -> number(info, "sync_data_epoch"));
        return Stream.of(byData.thenComparing(byEpoch), byEpoch)
                .map(order -> membersIn(Collections.max(infos.values(), order)))
                .allMatch(members -> infos.entrySet().stream()
                                .filter(server -> counts(server.getKey(), server.getValue(), members))
                                .count()
                        > members.size() / 2);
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
