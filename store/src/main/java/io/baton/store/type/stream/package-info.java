/** The stream type, with its consumer groups. Uses {@code value}, {@code keyspace} and {@code codec}. */
package io.baton.store.type.stream;
