/**
 * Owns keeping a group up to date: polling, discovery, hellos, and the verdicts SDOWN and ODOWN.
 * May use {@code choice}, {@code group}, and what {@code group} may use except {@code script}.
 */
package io.baton.sentinel.monitor;
