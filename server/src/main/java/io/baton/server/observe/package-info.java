/**
 * What a node says about itself: the general fields of {@code INFO}, {@code MONITOR}, {@code SLOWLOG} and {@code
 * LATENCY}. Uses the core.
 */
package io.baton.server.observe;
