/** Replication and its guards between real processes, with Baton and Redis at either end. */
package io.baton.it.replication;
