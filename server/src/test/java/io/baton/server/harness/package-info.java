/**
 * Whole servers and sentinels for unit tests, on the simulated platform: no socket, file or real time.
 * Uses {@code platform.sim} and {@code EmbeddedNode}. The integration tests share its reader of replies.
 */
package io.baton.server.harness;
