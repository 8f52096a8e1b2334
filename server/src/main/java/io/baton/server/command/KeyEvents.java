package io.baton.server.command;

import io.baton.net.Bytes;

/** Where keyspace events go. */
public interface KeyEvents {
    void publish(EventClass eventClass, String event, int database, Bytes key);
}
