/**
 * The real event loop and network, on Vert.x and Netty, and the real {@code Platform}. Nothing else knows Vert.x.
 * Uses the interfaces of {@code platform}, {@code platform.jdk} and {@code protocol}.
 */
package io.baton.platform.vertx;
