/**
 * Owns what is known of one group, its servers and its other sentinels, and the raising of its events.
 * May use {@code config}, {@code event}, {@code time}, {@code state}, {@code script} and {@code link}.
 */
package io.baton.sentinel.group;
