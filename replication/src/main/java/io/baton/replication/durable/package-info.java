/**
 * Durable mode: who may lead, and when a majority of the members has a write. Uses the public types of
 * {@code replication}, and what that uses.
 */
package io.baton.replication.durable;
