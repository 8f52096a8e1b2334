package io.baton.replication.durable;

import io.baton.replication.DurableAck;
import java.util.Arrays;
import java.util.List;

/** An elected master's epoch, and how much of it each member has acknowledged. */
final class LeaderState {
    private final DurableContext context;
    private final JoinGrant grant;
    private final String ownName;
    private long ownOffset = -1;

    LeaderState(DurableContext context, JoinGrant grant) {
        this.context = context;
        this.grant = grant;
        this.ownName = context.membership().name();
    }

    JoinGrant grant() {
        return grant;
    }

    /** What a majority of these members has; -1 unless a majority is linked and has all that the epoch began with. */
    long offsetOfMajority(Members members) {
        List<DurableAck> durableAcks = context.replication().durableAcks();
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
            // A founder that has acknowledged nothing can crash and still lead, so it does not before a write could be
            // committed.
            if (context.member().isAtOrigin() && grant.members().isShort()) {
                return grant.startOffset();
            }
            if (context.member().isAtOrigin()
                    && grant.members().majority() > 1
                    && durableAcks.stream().allMatch(ack -> ack.offset() < 0)) {
                return -1;
            }
            ownOffset = Math.max(ownOffset, context.member().prepareAcknowledgement());
            return ownOffset;
        }
        long offset = -1;
        for (DurableAck durableAck : durableAcks) {
            if (durableAck.epoch() == grant.epoch() && durableAck.member().equals(name)) {
                offset = Math.max(offset, durableAck.offset());
            }
        }
        return Math.min(offset, context.replication().offset());
    }
}
