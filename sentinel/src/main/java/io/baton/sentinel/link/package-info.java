/**
 * Owns the connections to servers and other sentinels, their errors, and the lookup of host names.
 * May use {@code config}, {@code time} and {@code state}.
 */
package io.baton.sentinel.link;
