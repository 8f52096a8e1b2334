/**
 * How a node reaches time, randomness, sockets, names, files and workers, as interfaces that a {@code Platform} hands out.
 * No callback runs inside the call that asked for it. Uses {@code protocol}.
 */
package io.baton.platform;
