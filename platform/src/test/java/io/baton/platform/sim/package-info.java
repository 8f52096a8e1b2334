/** A seeded, single-threaded network and clock on which state machines run unchanged. A seed replays exactly. */
package io.baton.platform.sim;
