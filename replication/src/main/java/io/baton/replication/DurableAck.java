package io.baton.replication;

import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a replica in durable mode adds to its acknowledgements.
 *
 * @param member its address in the list of members
 * @param offset how much of that epoch's stream it acknowledges; negative if none
 */
public record DurableAck(String member, long epoch, long offset) {
    private static final String KEYWORD = "HOLDS";
    private static final int WORDS = 4;

    /** Returns null if the {@code REPLCONF ACK} does not end with these words. */
    static @Nullable DurableAck endOf(Request acknowledgement) {
        int at = acknowledgement.size() - WORDS;
        if (at < 0 || !acknowledgement.get(at).is("holds")) {
            return null;
        }
        return new DurableAck(
                acknowledgement.get(at + 1).toString(),
                Decimal.parse(acknowledgement.get(at + 2)),
                Decimal.parse(acknowledgement.get(at + 3)));
    }

    List<String> toWords() {
        return List.of(KEYWORD, member, Long.toString(epoch), Long.toString(offset));
    }
}
