package io.baton.sentinel.failover;

import io.baton.protocol.Address;
import org.jspecify.annotations.Nullable;

/**
 * An operator's {@code SENTINEL FAILOVER}.
 *
 * @param isCoordinated whether to give up, not go ahead, without a majority or a pause on the master's writes
 * @param target the replica to promote, or null for the best
 */
public record FailoverRequest(
        boolean isCoordinated, @Nullable Address target) {}
