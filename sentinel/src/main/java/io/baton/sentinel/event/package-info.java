/**
 * Owns the events that a sentinel publishes, as values, and the text that Redis gives them.
 * Uses no other package of the sentinel.
 */
package io.baton.sentinel.event;
