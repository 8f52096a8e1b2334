package io.baton.server.script;

import io.baton.server.client.Outbox;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CallStack;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Gates;
import io.baton.server.command.Permissions;

/** The parts of a data server through which a script runs its commands. */
public record ScriptContext(
        CommandTable table,
        Gates gates,
        Permissions permissions,
        CallRunner runner,
        CallStack stack,
        CallContext calls,
        Outbox outbox) {}
