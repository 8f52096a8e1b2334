/**
 * Durable mode: who may lead, and when a majority of the members has a write. Uses the public face of
 * {@code replication}, and like it does no I/O of its own.
 */
package io.baton.replication.durable;
