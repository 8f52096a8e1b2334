/**
 * Owns the facade, {@link io.baton.sentinel.Sentinel}, and wires and drives the parts of each group.
 * May use every package below it. Time, links, the disk and randomness are handed in, so a simulation can run it.
 */
package io.baton.sentinel;
