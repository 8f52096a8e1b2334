/**
 * What keeps a server that sentinels watch from losing data: a master's write holds, and a replica's refusal to sync.
 * Uses the public types of {@code replication}, and what that uses.
 */
package io.baton.replication.guard;
