/** {@code MULTI}, {@code EXEC} and {@code WATCH}. Uses {@code node} and what is below it. */
package io.baton.server.transaction;
