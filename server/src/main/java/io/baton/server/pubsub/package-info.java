/** Channels, patterns, shard channels and keyspace notifications. Uses the core. */
package io.baton.server.pubsub;
