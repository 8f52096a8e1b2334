package io.baton.sentinel.failover;

import io.baton.sentinel.group.MonitoredServer;
import org.jspecify.annotations.Nullable;

/** Says how far this sentinel's failover of a group has got, for those who only ask. */
public interface FailoverStatus {
    /** Redis's name for the phase of the failover, or null if this sentinel has none under way. */
    @Nullable
    String phaseLabel();

    boolean isBeingPromoted(MonitoredServer replica);

    /** Null unless the replica has been told to follow the new master, in a failover that is still under way. */
    @Nullable
    ReconfigurationProgress progressOf(MonitoredServer replica);

    /** Until when this sentinel leaves the failover to the one that got its vote. Zero if that one is not at work. */
    long deferUntil();
}
