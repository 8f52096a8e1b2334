/**
 * Owns votes, the phases of a failover, and the correction of servers' roles.
 * May use {@code monitor}, and what that may use.
 */
package io.baton.sentinel.failover;
