/**
 * Connects the {@code replication} module to the server: its commands, options, gates and {@code INFO} fields. Uses
 * that module, the core, {@code persistence}, {@code aof} and {@code memory}.
 */
package io.baton.server.replication;
