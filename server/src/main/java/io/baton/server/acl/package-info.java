/** Who a client is, and what it may do. Uses the core and {@code pubsub}. */
package io.baton.server.acl;
