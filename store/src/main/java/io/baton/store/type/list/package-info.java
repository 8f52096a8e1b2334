/** The list type. Uses {@code value}, {@code keyspace} and {@code codec}. */
package io.baton.store.type.list;
