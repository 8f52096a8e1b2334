/**
 * The commands that read and write keys, a class for each family, and the expiry of keys. Uses the core and the store.
 */
package io.baton.server.data;
