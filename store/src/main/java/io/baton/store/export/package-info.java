/**
 * The whole data as commands that rebuild it, and as a digest. Uses {@code keyspace} and {@code codec}, and leaves each
 * value to its type.
 */
package io.baton.store.export;
