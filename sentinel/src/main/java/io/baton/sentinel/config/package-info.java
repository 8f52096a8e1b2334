/**
 * Owns the options of a sentinel and of its groups, and the periods that {@code SENTINEL DEBUG} changes.
 * Uses no other package of the sentinel.
 */
package io.baton.sentinel.config;
