/** The append-only file: writing, rewriting and replaying it. Uses the core and {@code persistence}. */
package io.baton.server.aof;
