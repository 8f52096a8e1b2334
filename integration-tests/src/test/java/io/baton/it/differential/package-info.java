/**
 * Sends the same generated commands to Baton and to Redis 7.0, and compares all that comes back. {@code Settings} lists
 * the properties that choose a run, {@code Family} the commands, and {@code Likeness} every difference that is allowed.
 */
package io.baton.it.differential;
