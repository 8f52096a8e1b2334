/**
 * Dump files and {@code DUMP} payloads: version 10 is written, and versions 1 to 12 are read. Uses {@code keyspace},
 * {@code codec} and the workers of {@code platform}, and leaves each value to its type.
 */
package io.baton.store.rdb;
