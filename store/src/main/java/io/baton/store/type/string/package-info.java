/**
 * The string type, and the bitmaps and HyperLogLogs that strings hold. Uses {@code keyspace}, whose
 * {@code StringValue} keeps the bytes inside the key's own block, and {@code value} and {@code codec}.
 */
package io.baton.store.type.string;
