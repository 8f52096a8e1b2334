/**
 * {@code DEBUG}, for test suites and operators. Uses the core, {@code data}, {@code persistence}, {@code script} and {@code transfer}.
 */
package io.baton.server.debug;
