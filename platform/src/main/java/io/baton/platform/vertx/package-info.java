/** The real clock, links and dialer, on one Vert.x event loop. The only package that knows Vert.x. */
package io.baton.platform.vertx;
