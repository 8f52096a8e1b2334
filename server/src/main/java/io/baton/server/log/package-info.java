/** The log, in Redis's layout, written off the event loop. Uses {@code config} and {@code disk}. */
package io.baton.server.log;
