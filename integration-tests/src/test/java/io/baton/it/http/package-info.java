/** What {@code http-port} serves, to plain requests, a browser, Prometheus and HAProxy. */
package io.baton.it.http;
