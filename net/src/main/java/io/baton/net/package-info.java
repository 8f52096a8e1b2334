/**
 * What a state machine needs of the world: bytes, time and links. Everything here is used from one thread, and no
 * callback runs inside the call that asked for it. Uses only the JDK, and Netty for off-heap blocks.
 */
package io.baton.net;
