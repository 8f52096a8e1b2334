/**
 * What {@code http-port} serves: health checks, metrics, and a sentinel's page. Only the wiring uses it, and only if
 * that port is on.
 */
package io.baton.server.http;
