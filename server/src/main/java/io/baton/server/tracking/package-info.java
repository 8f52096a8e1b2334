/** Client-side caching: telling clients when keys that they have read change. Uses the core. */
package io.baton.server.tracking;
