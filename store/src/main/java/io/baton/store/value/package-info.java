/**
 * What the value types share: the base of the collections, the limits of compact encodings, and the errors about a
 * value. Uses {@code keyspace} and {@code codec}.
 */
package io.baton.store.value;
