package io.baton.server.command;

import io.baton.server.client.ErrorReplies;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;

/** What every call works on: the data, and where its effects, keyspace events, errors and stalls go. */
public record CallContext(
        Keyspace keyspace,
        Values values,
        Effects effects,
        KeyEvents keyEvents,
        ErrorReplies errors,
        Stalls stalls,
        Compatibility compatibility) {}
