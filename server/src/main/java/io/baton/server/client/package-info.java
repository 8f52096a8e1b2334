/** Connections: accepting them, reading their requests, and sending their replies. Uses {@code config}. */
package io.baton.server.client;
