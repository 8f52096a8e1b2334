package io.baton.server.debug;

import io.baton.platform.Workers;
import io.baton.server.client.Outbox;
import io.baton.server.config.Config;
import io.baton.server.node.DebugCommand;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Ticker;
import io.baton.server.persistence.DumpFeature;
import io.baton.server.transfer.DumpCommands;

/** {@code DEBUG}, with the subcommands that belong to no other feature. */
public final class DebugFeature implements Feature {
    private final Workers workers;
    private final Outbox outbox;
    private final DebugCommand command;
    private final Ticker ticker;
    private final DataProbes dataProbes;

    public DebugFeature(
            Config config, DebugCommand command, Ticker ticker, DumpFeature dumps, Workers workers, Outbox outbox) {
        this.workers = workers;
        this.outbox = outbox;
        this.command = command;
        this.ticker = ticker;
        dataProbes = new DataProbes(dumps, new DumpCommands(config));
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(command.commands());
        dataProbes.install(node);
        NodeProbes.install(node, ticker, workers, outbox);
    }
}
