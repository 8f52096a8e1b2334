package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a Baton server adds to {@code INFO replication} about the safety of its data.
 *
 * @param history null if the server keeps none
 * @param refusal why this replica does not follow its master, in words; empty if nothing keeps it from that
 * @param holdsMore whether it refuses because it holds more than that master, and so should replace it
 * @param rollbacks how often it has discarded writes since its start
 * @param lastRollback the name of the latest rollback file; empty if the writes could not be kept
 * @param unlinked the group's servers that have turned to it lately, and that no master lists
 * @param isByOrder whether it follows its master because an operator has said so since its start
 */
public record GuardReport(
        @Nullable DataHistory history,
        String refusal,
        boolean holdsMore,
        long rollbacks,
        String lastRollback,
        List<Address> unlinked,
        boolean isByOrder) {

    static GuardReport read(InfoFields info) {
        return new GuardReport(
                DataHistory.parse(info.text("baton_history")),
                info.text("baton_sync_refused"),
                info.flag("baton_holds_more"),
                info.number("baton_rollbacks", 0),
                info.text("baton_last_rollback"),
                readAddresses(info.text("baton_unlinked")),
                info.flag("baton_by_order"));
    }

    /** The names and values, in order. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        if (history != null) {
            fields.put("baton_group_id", history.lineage().groupId());
            fields.put("baton_history", history.encode());
        }
        if (!refusal.isEmpty()) {
            fields.put("baton_sync_refused", refusal);
            fields.put("baton_holds_more", InfoFields.spell(holdsMore));
        }
        fields.put("baton_rollbacks", Long.toString(rollbacks));
        if (!lastRollback.isEmpty()) {
            fields.put("baton_last_rollback", lastRollback);
        }
        if (!unlinked.isEmpty()) {
            fields.put(
                    "baton_unlinked", unlinked.stream().map(Address::toString).collect(Collectors.joining(",")));
        }
        if (isByOrder) {
            fields.put("baton_by_order", InfoFields.spell(true));
        }
        return fields;
    }

    private static List<Address> readAddresses(String list) {
        return list.isEmpty()
                ? List.of()
                : Stream.of(list.split(",", -1))
                        .map(Hosts::address)
                        .filter(Objects::nonNull)
                        .toList();
    }
}
