/** Floating-point numbers, read, added and spelled as Redis does. Uses {@code protocol} only. */
package io.baton.store.number;
