/** Starts Baton and Redis as real processes for a test, and talks to them. Begin with {@code Nodes}. */
package io.baton.it.harness;
