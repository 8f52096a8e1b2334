package io.baton.replication.durable;

import io.baton.replication.DurableAck;
import java.util.Arrays;
import java.util.List;

/** An elected master's epoch, and how much of it each member has acknowledged. */
final class LeaderState {
    private final DurableParts parts;
    private final JoinGrant grant;
    private final String ownName;
    private long ownOffset = -1;

    LeaderState(DurableParts parts, JoinGrant grant) {
        this.parts = parts;
        this.grant = grant;
        this.ownName = parts.membership().name();
    }

    JoinGrant grant() {
        return grant;
    }

    /** What a majority of these members has; -1 unless a majority is linked and has all that the epoch began with. */
    long offsetOfMajority(Members members) {
        List<DurableAck> durableAcks = parts.replication().durableAcks();
        long[] offsets = new long[members.names().size()];
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = offsetOf(members.names().get(i), durableAcks);
        }
        Arrays.sort(offsets);
        return offsets[offsets.length - members.majority()];
    }

    /** -1 if the member has acknowledged nothing in this epoch. */
    long offsetOf(String name, List<DurableAck> durableAcks) {
        if (name.equals(ownName)) {
            ownOffset = Math.max(ownOffset, parts.member().acknowledgeableOffset());
            return ownOffset;
        }
        long offset = -1;
        for (DurableAck durableAck : durableAcks) {
            if (durableAck.epoch() == grant.epoch() && durableAck.member().equals(name)) {
                offset = Math.max(offset, durableAck.offset());
            }
        }
        return Math.min(offset, parts.replication().offset());
    }
}
