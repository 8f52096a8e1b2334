package io.baton.server.command;

import io.baton.protocol.Bytes;

/** Where keyspace events go. */
public interface KeyEvents {
    void publish(EventClass eventClass, String event, int database, Bytes key);
}
