package io.baton.server.aof;

import io.baton.platform.EventLoop;
import io.baton.server.client.Clients;
import io.baton.server.command.Dispatcher;
import io.baton.server.config.Config;
import io.baton.server.persistence.Persistence;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;

/** The parts of a data server that the append-only file is wired to. */
public record Host(
        EventLoop loop,
        Config config,
        Keyspace keyspace,
        Values values,
        Clients clients,
        Dispatcher dispatcher,
        Persistence persistence) {}
