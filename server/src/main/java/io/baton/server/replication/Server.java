package io.baton.server.replication;

import io.baton.platform.EventLoop;
import io.baton.server.client.Clients;
import io.baton.server.command.Dispatcher;
import io.baton.server.config.Config;
import io.baton.store.keyspace.Keyspace;
import java.util.function.Consumer;

/** The parts of a data server that replication is wired to. {@code panic} ends the process, unsaved, for a reason. */
public record Server(
        Config config,
        EventLoop loop,
        Keyspace keyspace,
        Clients clients,
        Dispatcher dispatcher,
        Storage storage,
        Consumer<String> panic) {}
