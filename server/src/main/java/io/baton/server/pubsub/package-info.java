/** Channels, patterns, shard channels and keyspace notifications. Uses {@code command} and what that uses. */
package io.baton.server.pubsub;
