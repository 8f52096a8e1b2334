package io.baton.sentinel;

import io.baton.protocol.Address;
import org.jspecify.annotations.Nullable;

/**
 * One try at a failover.
 *
 * @param request null unless an operator asked for it
 * @param earlierFailures how many tries before it came to nothing
 */
record Attempt(long epoch, long startedAt, @Nullable FailoverRequest request, int earlierFailures) {
    /** Whether it goes ahead without a majority, and even if writes may be lost. */
    boolean isForced() {
        return request != null && !request.isCoordinated();
    }

    /** The event that says why this attempt should stop before it promotes, or null if it should go on. */
    @Nullable
    String reasonToStop(MonitoredGroup group) {
        if (isOutranked(group)) {
            return "-failover-abort-not-elected";
        }
        boolean isMasterBack = request == null && !group.master().isDown() && group.successor() == null;
        return isMasterBack ? "-failover-abort-master-is-back" : null;
    }

    boolean isOutranked(MonitoredGroup group) {
        return group.ballot().vote().epoch() > epoch || group.configEpoch() >= epoch;
    }

    /** The replica that an operator asked for, or null. */
    @Nullable
    Address target() {
        return request == null ? null : request.target();
    }

    FailoverPhase abort(MonitoredGroup group, String event) {
        group.events().warn(event, group.master());
        return Watching.afterFailure(group, earlierFailures + 1);
    }
}
