/**
 * Both ends of PSYNC, as state machines behind {@link io.baton.replication.Replication}. Uses only {@code net}: time,
 * links, randomness and the data are passed in, and no callback runs inside the call that asked for it.
 */
package io.baton.replication;
