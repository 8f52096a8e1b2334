package io.baton.protocol.peer;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The reply to {@code DURABLE STATUS} and {@code DURABLE FENCE}. It has the form of {@code INFO}, so {@link
 * ServerReport} reads it too.
 *
 * @param member its list is empty if the server is not in durable mode
 * @param runId lets a server that asks every member recognise its own answer
 */
public record DurableStatus(boolean isMaster, MemberReport member, String runId) {
    private static final String RUN_ID = "sync_run_id";

    /** Returns null if the text names no role. Throws {@link IllegalArgumentException} if an epoch is not valid. */
    public static @Nullable DurableStatus parse(String text) {
        var info = new InfoFields(text);
        if (!info.has(ReplicationReport.ROLE)) {
            return null;
        }
        // A server without a ledger takes its promises from these, so a missing epoch must not read as zero.
        Epochs.parse(info.text(MemberReport.PROMISED_EPOCH));
        Epochs.parse(info.text(MemberReport.EPOCH));
        return new DurableStatus(
                info.text(ReplicationReport.ROLE).equals(ReplicationReport.MASTER),
                MemberReport.read(info),
                info.text(RUN_ID));
    }

    public String encode() {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put(ReplicationReport.ROLE, isMaster ? ReplicationReport.MASTER : ReplicationReport.REPLICA);
        fields.putAll(member.fields());
        fields.put(RUN_ID, runId);
        var text = new StringBuilder();
        fields.forEach(
                (name, value) -> text.append(name).append(':').append(value).append("\r\n"));
        return text.toString();
    }
}
