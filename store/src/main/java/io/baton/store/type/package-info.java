/** The list of the built-in value types, and lookups of keys by those types. Uses the packages below it. */
package io.baton.store.type;
