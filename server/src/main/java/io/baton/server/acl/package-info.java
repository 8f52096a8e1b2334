/** Who a client is, and what it may do. Uses {@code command}, {@code client} and {@code config}. */
package io.baton.server.acl;
