/** Lists, hashes, sets, sorted sets and streams, made of the store's trees. Uses {@code store} and {@code config}. */
package io.baton.store.type;
