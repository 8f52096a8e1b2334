package io.baton.server.observe;

import io.baton.platform.Platform;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Gate;
import io.baton.server.command.Stalls;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import java.util.List;
import java.util.stream.Stream;

/** {@code MONITOR}, {@code SLOWLOG}, {@code COMMANDLOG} and {@code LATENCY}. They share one observer, which costs each command less than four. */
public final class DiagnosticsFeature implements Feature, CallObserver {
    public static final List<Option<?>> OPTIONS = Stream.concat(
                    Stream.of(
                            SlowLog.THRESHOLD,
                            SlowLog.MAX_LENGTH,
                            LatencyEvents.THRESHOLD,
                            CommandLatencies.TRACKING,
                            CommandLatencies.PERCENTILES),
                    CommandLogs.OPTIONS.stream())
            .toList();

    private final Monitor monitor;
    private final SlowLog slowLog;
    private final CommandLogs commandLogs;
    private final LatencyEvents events;
    private final CommandLatencies latencies;

    public DiagnosticsFeature(Config config, Platform platform, CommandTable table, Stalls stalls) {
        monitor = new Monitor(config, platform.loop());
        slowLog = new SlowLog(config);
        commandLogs = new CommandLogs(config, slowLog);
        events = new LatencyEvents(config, platform.loop(), platform.process());
        latencies = new CommandLatencies(config, table);
        stalls.listen(events::onStall);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(monitor.commands());
        node.addCommands(slowLog.commands());
        node.addCommands(commandLogs.commands());
        node.addCommands(events.commands());
        node.addCommands(latencies.commands());
        node.addGate(Gate.Stage.MONITOR, monitor);
        node.observeCalls(this);
        node.onClientReset(monitor::stopWatching);
        node.onEveryTick(events::sampleJvmPauses);
        latencies.install(node);
    }

    @Override
    public void beforeCall(Call call) {
        monitor.beforeCall(call);
    }

    @Override
    public void afterCall(Call call) {
        monitor.afterCall(call);
        commandLogs.afterCall(call);
        slowLog.afterCall(call);
        events.afterCall(call);
        latencies.afterCall(call);
    }

    @Override
    public void afterWait(Call call) {
        slowLog.afterCall(call);
        events.afterCall(call);
    }
}
