/**
 * How a master that is about to exit has a replica promoted without losing a write. Uses the public types of {@code
 * replication} and {@code guard}, and what those use.
 */
package io.baton.replication.handover;
