/**
 * A node without its features: the parts that every mode has, the points at which a {@link
 * io.baton.server.node.Feature} attaches, and the start and the stop. Uses {@code command}, {@code client} and {@code
 * config}.
 */
package io.baton.server.node;
