package io.baton.store.rdb;

import io.baton.store.keyspace.Entry;

/** The expiry time and access statistics that a dump gives before a key. */
final class KeyAttributes {
    long expiresAt = Entry.NEVER;
    long idleSeconds = -1;
    int frequency = -1;

    void clear() {
        expiresAt = Entry.NEVER;
        idleSeconds = -1;
        frequency = -1;
    }
}
