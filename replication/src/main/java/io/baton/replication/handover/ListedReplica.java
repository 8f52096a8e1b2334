package io.baton.replication.handover;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One entry of a sentinel's reply to {@code SENTINEL REPLICAS}. Redis's Sentinel promotes without waiting for a replica
 * to catch up, so a master reads these to learn whether asking it is safe.
 */
record ListedReplica(Map<String, String> fields) {
    /** Whether the sentinel has a replica to pick, and every one that it might pick is among these. */
    static boolean canPickOnly(Reply.Array list, List<Successors.Candidate> complete) {
        List<ListedReplica> fit = list.elements().stream()
                .map(ListedReplica::read)
                .filter(ListedReplica::isFit)
                .toList();
        long bestPriority =
                fit.stream().mapToLong(ListedReplica::priority).min().orElse(0);
        // Its offsets may be ten seconds old, so only the priority rules a replica out.
        return !fit.isEmpty()
                && fit.stream()
                        .filter(listed -> listed.priority() == bestPriority)
                        .allMatch(listed -> complete.stream().anyMatch(listed::describes));
    }

    private static ListedReplica read(Reply entry) {
        Map<String, String> fields = new HashMap<>();
        List<Reply> words = entry instanceof Reply.Array array ? array.elements() : List.of();
        for (int i = 0; i + 1 < words.size(); i += 2) {
            if (words.get(i) instanceof Reply.Bulk name && words.get(i + 1) instanceof Reply.Bulk value) {
                fields.put(name.text(), value.text());
            }
        }
        return new ListedReplica(fields);
    }

    private boolean isFit() {
        List<String> flags = List.of(field("flags").split(",", -1));
        return priority() > 0 && !flags.contains("s_down") && !flags.contains("disconnected");
    }

    private long priority() {
        return Decimal.parse(Bytes.of(field("slave-priority")));
    }

    private boolean describes(Successors.Candidate candidate) {
        Address address = candidate.address();
        return (field("ip").equalsIgnoreCase(address.host()) && field("port").equals(Integer.toString(address.port())))
                || (!candidate.runId().isEmpty() && field("runid").equals(candidate.runId()));
    }

    private String field(String name) {
        return fields.getOrDefault(name, "");
    }
}
