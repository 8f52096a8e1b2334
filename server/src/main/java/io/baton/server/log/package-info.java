/** The log, in Redis's layout, written off the event loop. Uses {@code config}. */
package io.baton.server.log;
