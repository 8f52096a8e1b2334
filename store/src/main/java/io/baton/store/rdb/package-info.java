/** Redis's dump format: version 10 is written, versions 1 to 12 are read. No I/O of its own. Uses {@code type} and {@code store}. */
package io.baton.store.rdb;
