/**
 * Sentinel mode's commands, configuration lines, state file and scripts. The decisions are in {@code io.baton.sentinel};
 * this package may use {@code command}, {@code client}, {@code config}, {@code disk} and {@code observe}.
 */
package io.baton.server.sentinel;
