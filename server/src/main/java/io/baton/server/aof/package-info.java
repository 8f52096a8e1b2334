/** The append-only file: writing, rewriting and replaying it. Uses {@code persistence} and what that uses. */
package io.baton.server.aof;
