package io.baton.sentinel;

/**
 * Where this sentinel stands in replacing a group's master:
 *
 * <pre>
 * Watching → Campaigning → Choosing → [CatchingUp] → [Fencing] → Promoting → Reconfiguring → Watching
 * </pre>
 *
 * Each phase before the promotion may also give up and go back to watching.
 */
sealed interface FailoverPhase permits Watching, Campaigning, Choosing, CatchingUp, Fencing, Promoting, Reconfiguring {
    /** Does what the group's state calls for, and returns the phase to go on in. */
    FailoverPhase advance(MonitoredGroup group);

    /** Redis's name for the phase, as {@code failover-state} shows it. */
    String label();

    /** Lets go of what the phase holds, when something outside it ends the failover. */
    default void abandon(MonitoredGroup group) {}
}
