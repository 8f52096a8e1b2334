/** {@code MULTI}, {@code EXEC} and {@code WATCH}. Uses the core. */
package io.baton.server.transaction;
