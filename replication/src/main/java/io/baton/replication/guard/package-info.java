/**
 * Write holds, which keep a master that sentinels watch from taking writes that a failover would discard. Uses the
 * public types of {@code replication}, and what that uses.
 */
package io.baton.replication.guard;
