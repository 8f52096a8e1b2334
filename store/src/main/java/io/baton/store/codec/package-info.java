/**
 * The pieces from which a value's outside forms are made: RDB's lengths, strings and packed containers, commands, and
 * digests. It knows no key, and uses {@code protocol} only.
 */
package io.baton.store.codec;
