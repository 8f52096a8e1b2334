package io.baton.replication.durable;

import io.baton.replication.Receipt;
import java.util.Arrays;
import java.util.List;

/** An elected master's epoch, and how much of it each member has vouched for. */
final class Reign {
    private final Context context;
    private final Terms terms;
    private final String ownName;
    private long ownOffset = -1;

    Reign(Context context, Terms terms) {
        this.context = context;
        this.terms = terms;
        this.ownName = context.roster().name();
    }

    Terms terms() {
        return terms;
    }

    /** What a majority of these members has; -1 unless a majority is linked and has all that the epoch began with. */
    long offsetOfMajority(Members members) {
        List<Receipt> receipts = context.replication().receipts();
        long[] offsets = new long[members.names().size()];
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = offsetOf(members.names().get(i), receipts);
        }
        Arrays.sort(offsets);
        return offsets[offsets.length - members.majority()];
    }

    /** -1 if the member vouches for nothing in this epoch. */
    long offsetOf(String name, List<Receipt> receipts) {
        if (name.equals(ownName)) {
            ownOffset = Math.max(ownOffset, context.member().vouchedOffset());
            return ownOffset;
        }
        long offset = -1;
        for (Receipt receipt : receipts) {
            if (receipt.epoch() == terms.epoch() && receipt.member().equals(name)) {
                offset = Math.max(offset, receipt.offset());
            }
        }
        return Math.min(offset, context.replication().offset());
    }
}
