/**
 * Monitoring, discovery, election and failover, as state machines. Uses only {@code io.baton.net}'s interfaces: time,
 * links, the disk and randomness are handed in, so the same code runs on sockets and in a seeded simulation.
 */
package io.baton.sentinel;
