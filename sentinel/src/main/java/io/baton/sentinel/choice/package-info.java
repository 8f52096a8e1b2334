/**
 * Owns the rules for which replica may be promoted, and which is best. It only reads a group.
 * May use {@code config}, {@code state}, {@code link} and {@code group}.
 */
package io.baton.sentinel.choice;
