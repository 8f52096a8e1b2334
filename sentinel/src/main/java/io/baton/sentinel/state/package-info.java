/**
 * Owns what a sentinel keeps across restarts, its own id and epoch among it, and the saving of that.
 * May use {@code config} and {@code time}.
 */
package io.baton.sentinel.state;
