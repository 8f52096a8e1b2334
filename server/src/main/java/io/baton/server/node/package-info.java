/**
 * A node without its features: the parts that every mode has, the points at which a feature attaches, and the start
 * and the stop. With {@code command}, {@code client} and {@code config}, which it uses, it is the server's core.
 */
package io.baton.server.node;
