/**
 * Owns when work is done: the timer that starts reviews, periodic tasks, and the detection of stalls (TILT).
 * May use {@code config} and {@code event}.
 */
package io.baton.sentinel.time;
