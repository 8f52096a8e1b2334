/**
 * The sorted set type, with its algebra and the places that it can hold. Uses {@code value}, {@code keyspace},
 * {@code codec} and {@code number}, and {@code set}, because sets take part in its algebra.
 */
package io.baton.store.type.sortedset;
