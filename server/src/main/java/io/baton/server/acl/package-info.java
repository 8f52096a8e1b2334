/** Who a client is, and what it may do. Uses {@code command}, {@code client}, {@code pubsub} and {@code config}. */
package io.baton.server.acl;
