/**
 * What {@code http-port} serves: health checks, metrics, and a sentinel's page. Uses the core, {@code acl} and {@code
 * ports}, and is loaded only if that port is on.
 */
package io.baton.server.http;
