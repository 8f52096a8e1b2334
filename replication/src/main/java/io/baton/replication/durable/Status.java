package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import io.baton.replication.DurableAck;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes durable mode's fields of {@code INFO replication}. */
record Status(Context context, @Nullable Leading leading) {
    Map<String, String> fields(List<String> problems) {
        Member member = context.member();
        Position position = member.position();
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("sync_members", context.roster().inForce().toString());
        fields.put("sync_member", context.roster().name());
        fields.put("sync_state", leading != null ? leading.state() : stateOfReplica(position));
        fields.put("sync_epoch", Long.toString(member.ledger().epoch()));
        fields.put("sync_promised_epoch", Long.toString(member.ledger().promisedEpoch()));
        fields.put("sync_data_epoch", Long.toString(position == null ? -1 : position.epoch()));
        fields.put("sync_data_offset", Long.toString(position == null ? -1 : position.offset()));
        if (leading != null) {
            fields.put("sync_elected", leading.election().reign() == null ? "0" : "1");
            fields.put("sync_committed_offset", Long.toString(leading.commits().committedOffset()));
            describeMembers(leading.election().reign(), fields);
        }
        if (!problems.isEmpty()) {
            fields.put("sync_problem", String.join(". ", problems) + ".");
        }
        return fields;
    }

    private String stateOfReplica(@Nullable Position position) {
        JoinGrant terms = context.member().terms();
        if (terms == null || context.replication().isStale()) {
            return "joining";
        }
        return position != null && position.epoch() == terms.epoch() ? "following" : "catching-up";
    }

    private void describeMembers(@Nullable LeaderState reign, Map<String, String> fields) {
        List<DurableAck> receipts = context.replication().receipts();
        int index = 0;
        for (String name : context.roster().inForce().names()) {
            fields.put(
                    "sync_member" + index++,
                    "address=" + name + ",offset=" + (reign == null ? -1 : reign.offsetOf(name, receipts)));
        }
    }
}
