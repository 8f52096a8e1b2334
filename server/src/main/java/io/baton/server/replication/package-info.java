/**
 * Connects the replication module to the server: its commands, options, gates and INFO fields. Uses the clients, the
 * dispatcher and persistence; only the data server's assembly uses it.
 */
package io.baton.server.replication;
