/** Keeping within {@code maxmemory}, and saying where memory goes. Uses the core and {@code transaction}. */
package io.baton.server.memory;
