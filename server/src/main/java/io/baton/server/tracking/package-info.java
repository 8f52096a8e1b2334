/** Client-side caching: telling clients when keys that they have read change. Uses {@code command} and what that uses. */
package io.baton.server.tracking;
