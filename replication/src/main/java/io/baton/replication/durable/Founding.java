package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.replication.MemberLink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Picks the first members of a sized group: this master, and the blank replicas that have copied it. */
final class Founding {
    /** Longer than a replica waits between two attempts, so that the members of an existing group are heard first. */
    private static final long WAIT_FOR_ALL_MILLIS = 1200;

    private final DurableContext context;
    private final JoinRequests requests;
    private final long beganMillis;

    Founding(DurableContext context, JoinRequests requests) {
        this.context = context;
        this.requests = requests;
        this.beganMillis = context.now();
    }

    boolean isDue() {
        return context.member().ledger().epoch() == 0
                && context.membership().inForce().isSized();
    }

    /** The replicas that belong to a group already. That is what a master hears which has lost its folder. */
    List<String> membersOfAnotherGroup() {
        return requests.all()
                .filter(received -> received.request().hasLedger())
                .map(received -> received.from().toString())
                .toList();
    }

    /** Null while there are too few. */
    @Nullable
    Members founders(Address ownAddress) {
        Members founders =
                context.membership().inForce().with(context.membership().name(), ownAddress);
        long lastWriteOffset = context.replication().history().lastWriteOffset();
        for (MemberLink link : context.replication().memberLinks()) {
            boolean hasAll = link.ack() != null && link.acknowledgedOffset() >= lastWriteOffset;
            if (hasAll
                    && Members.isId(link.member())
                    && !founders.contains(link.member())
                    && founders.names().size() < founders.size()) {
                founders = founders.with(link.member(), link.address());
            }
        }
        boolean isEnough = founders.names().size() == founders.size()
                || (!founders.isShort() && context.now() - beganMillis >= WAIT_FOR_ALL_MILLIS);
        return isEnough && membersOfAnotherGroup().isEmpty() ? founders : null;
    }
}
