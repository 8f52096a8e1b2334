/**
 * Owns sentinel mode's commands, state file and scripts; the decisions are made in {@code io.baton.sentinel}.
 * May use that, {@code node}, {@code command}, {@code client}, {@code config}, {@code acl} and {@code pubsub}.
 */
package io.baton.server.sentinel;
