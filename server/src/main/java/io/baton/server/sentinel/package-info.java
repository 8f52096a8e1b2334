/**
 * Sentinel mode's commands, configuration lines, state file and scripts; the decisions are in the {@code sentinel}
 * module. Uses that, the core, {@code acl} and {@code pubsub}.
 */
package io.baton.server.sentinel;
