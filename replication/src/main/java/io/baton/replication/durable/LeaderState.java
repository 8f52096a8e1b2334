package io.baton.replication.durable;

import io.baton.replication.DurableAck;
import java.util.Arrays;
import java.util.List;

/** An elected master's epoch, and how much of it each member has vouched for. */
final class LeaderState {
    private final Context context;
    private final JoinGrant terms;
    private final String ownName;
    private long ownOffset = -1;

    LeaderState(Context context, JoinGrant terms) {
        this.context = context;
        this.terms = terms;
        this.ownName = context.roster().name();
    }

    JoinGrant terms() {
        return terms;
    }

    /** What a majority of these members has; -1 unless a majority is linked and has all that the epoch began with. */
    long offsetOfMajority(Members members) {
        List<DurableAck> receipts = context.replication().receipts();
        long[] offsets = new long[members.names().size()];
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = offsetOf(members.names().get(i), receipts);
        }
        Arrays.sort(offsets);
        return offsets[offsets.length - members.majority()];
    }

    /** -1 if the member vouches for nothing in this epoch. */
    long offsetOf(String name, List<DurableAck> receipts) {
        if (name.equals(ownName)) {
            ownOffset = Math.max(ownOffset, context.member().vouchedOffset());
            return ownOffset;
        }
        long offset = -1;
        for (DurableAck receipt : receipts) {
            if (receipt.epoch() == terms.epoch() && receipt.member().equals(name)) {
                offset = Math.max(offset, receipt.offset());
            }
        }
        return Math.min(offset, context.replication().offset());
    }
}
