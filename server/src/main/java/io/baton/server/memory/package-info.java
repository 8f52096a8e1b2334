/** Keeping within {@code maxmemory}, and saying where memory goes. Uses {@code command}, {@code observe} and what those use. */
package io.baton.server.memory;
