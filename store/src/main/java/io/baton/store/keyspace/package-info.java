/**
 * The data, off the heap: slabs, the key index, trees, expiry, snapshots, and the registry of value types. No address
 * leaves this package. Uses {@code codec}, and no particular type.
 */
package io.baton.store.keyspace;
