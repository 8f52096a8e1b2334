package io.baton.server.observe;

import io.baton.platform.Clock;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.util.List;
import java.util.stream.Stream;

/** Plugs {@code MONITOR}, {@code SLOWLOG} and {@code LATENCY} into a data server, as one observer of its commands. */
public final class Introspection implements CallObserver {
    public static final List<Option<?>> OPTIONS = List.of(
            SlowLog.THRESHOLD,
            SlowLog.MAX_LENGTH,
            LatencyEvents.THRESHOLD,
            CommandLatencies.TRACKING,
            CommandLatencies.PERCENTILES);

    private final Monitor monitor;
    private final SlowLog slowLog;
    private final LatencyEvents events;
    private final CommandLatencies latencies;

    public Introspection(Config config, Clock clock, Clients clients, Dispatcher dispatcher) {
        monitor = new Monitor(config, clients);
        slowLog = new SlowLog(config);
        events = new LatencyEvents(config, clock);
        latencies = new CommandLatencies(config, dispatcher.table());
        dispatcher.observe(this);
        dispatcher.add(Gate.Stage.MONITOR, monitor);
    }

    public List<Command> plugInto(Info info, Ticker ticker) {
        latencies.addTo(info);
        ticker.onEveryTick(events::sampleJvmPauses);
        return Stream.of(monitor.commands(), slowLog.commands(), events.commands(), latencies.commands())
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public void beforeCall(Call call) {
        monitor.beforeCall(call);
    }

    @Override
    public void afterCall(Call call) {
        monitor.afterCall(call);
        slowLog.afterCall(call);
        events.afterCall(call);
        latencies.afterCall(call);
    }
}
