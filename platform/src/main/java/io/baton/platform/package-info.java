/**
 * How a node reaches the world: time, sockets, names, files and workers, as interfaces. No callback runs inside the
 * call that asked for it. Uses {@code protocol}.
 */
package io.baton.platform;
