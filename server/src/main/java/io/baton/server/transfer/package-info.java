/**
 * Single keys leaving and arriving: {@code DUMP}, {@code RESTORE} and {@code MIGRATE}. Uses the core, {@code
 * persistence} and {@code ports}.
 */
package io.baton.server.transfer;
