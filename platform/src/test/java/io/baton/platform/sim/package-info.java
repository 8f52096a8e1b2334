/**
 * A seeded platform: time, a network, disks and workers on which state machines and whole nodes run unchanged.
 * One thread runs at a time, so a seed replays exactly. Uses {@code platform} and the fiber of {@code platform.jdk}.
 */
package io.baton.platform.sim;
