/**
 * Both ends of PSYNC and the backlog, as state machines behind {@link io.baton.replication.Replication}. Uses
 * {@code protocol} and the interfaces and client of {@code platform}, and neither {@code guard} nor {@code durable}.
 */
package io.baton.replication;
