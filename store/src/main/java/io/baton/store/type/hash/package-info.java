/** The hash type. Uses {@code value}, {@code keyspace} and {@code codec}. */
package io.baton.store.type.hash;
