/**
 * Guards that keep a master which sentinels watch from taking writes that a failover would discard. Uses the public
 * face of {@code replication}, and like it does no I/O of its own.
 */
package io.baton.replication.guard;
