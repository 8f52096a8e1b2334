/** The set type, with unions and intersections. Uses {@code value}, {@code keyspace} and {@code codec}. */
package io.baton.store.type.set;
