/**
 * The data, off the heap: slabs, the key index, copy-on-write trees, expiry and snapshots. No address leaves this
 * package. Uses {@code net} only.
 */
package io.baton.store.keyspace;
