/**
 * Owns the queue of the operator's notification and reconfiguration scripts.
 * May use {@code config}, {@code event} and {@code time}.
 */
package io.baton.sentinel.script;
