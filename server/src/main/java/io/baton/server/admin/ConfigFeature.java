package io.baton.server.admin;

import io.baton.platform.EventLoop;
import io.baton.server.command.CallRunner;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigRewriter;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import java.util.function.BooleanSupplier;

/** {@code CONFIG}. A node that stops first finishes the rewrite that is under way. */
public final class ConfigFeature implements Feature {
    private final ConfigRewriter rewriter;
    private final ConfigCommands commands;
    private final LookupsBeforeExec lookups;

    public ConfigFeature(
            Config config,
            ConfigRewriter rewriter,
            Info info,
            BooleanSupplier isLoading,
            CallRunner runner,
            EventLoop loop,
            LookupsBeforeExec lookups) {
        this.lookups = lookups;
        this.rewriter = rewriter;
        commands = new ConfigCommands(config, info, rewriter, isLoading, runner, loop, lookups);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands.commands());
        lookups.addForecast("config|set", commands::lookupsOfSets);
        node.addDebugCommand(
                "CONFIG-REWRITE-FORCE-ALL",
                "Like CONFIG REWRITE, but writes options that are at their defaults too.",
                call -> commands.rewrite(call, ConfigRewriter.Extent.ALL));
        node.awaitAt(Phase.STOP, rewriter::idle);
    }
}
