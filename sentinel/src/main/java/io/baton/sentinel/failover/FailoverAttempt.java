package io.baton.sentinel.failover;

import io.baton.protocol.Address;
import io.baton.sentinel.group.MonitoredGroup;
import org.jspecify.annotations.Nullable;

/**
 * One try at a failover.
 *
 * @param request null unless an operator or the master asked for it
 * @param isForLeavingMaster whether the master asked, because it is about to exit
 * @param earlierFailures how many tries before it came to nothing
 */
record FailoverAttempt(
        long epoch,
        long startedAt,
        @Nullable FailoverRequest request,
        boolean isForLeavingMaster,
        int earlierFailures) {
    /** Whether it goes ahead without a majority, and with a master whose writes cannot be paused. */
    boolean isForced() {
        return request != null && !request.isCoordinated();
    }

    /** Whether this sentinel has since voted in a later epoch, or has learned of a master from this epoch or later. */
    boolean isOutranked(MonitoredGroup group) {
        return group.vote().epoch() > epoch || group.configEpoch() >= epoch;
    }

    /** The replica that an operator asked for, or null. */
    @Nullable
    Address target() {
        return request == null ? null : request.target();
    }
}
