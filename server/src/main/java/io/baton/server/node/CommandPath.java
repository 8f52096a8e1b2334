package io.baton.server.node;

import io.baton.platform.Clock;
import io.baton.server.client.Clients;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CallStack;
import io.baton.server.command.ClientPause;
import io.baton.server.command.CommandStatistics;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Compatibility;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Effects;
import io.baton.server.command.Gates;
import io.baton.server.command.KeyEvents;
import io.baton.server.command.NodeRole;
import io.baton.server.command.Replayer;
import io.baton.server.command.Stalls;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;

/** The parts that a request passes, from its socket to the store. Only the wiring sees them together. */
public record CommandPath(
        CommandTable table,
        Gates gates,
        ClientPause pause,
        Dispatcher dispatcher,
        CallRunner runner,
        CallStack stack,
        CallContext context,
        NodeRole role,
        CommandStatistics statistics) {

    static CommandPath create(
            Clock clock, Clients clients, Keyspace keyspace, Values values, Compatibility compatibility) {
        var effects = new Effects(clients.outbox());
        keyspace.observe(effects);
        var context = new CallContext(
                keyspace, values, effects, new KeyEvents(), clients.errors(), new Stalls(), compatibility);
        var table = new CommandTable();
        var gates = new Gates();
        var pause = new ClientPause(clock);
        var stack = new CallStack(context);
        var role = new NodeRole();
        var statistics = new CommandStatistics(table, clients.errors());
        var runner = new CallRunner(clock, context, stack, role, pause, statistics);
        var dispatcher = new Dispatcher(table, gates, pause, runner, context);
        return new CommandPath(table, gates, pause, dispatcher, runner, stack, context, role, statistics);
    }

    public Effects effects() {
        return context.effects();
    }

    public Replayer newReplayer() {
        return new Replayer(dispatcher, stack, pause, context.errors());
    }
}
