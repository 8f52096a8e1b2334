package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.failover.SimulatedCrashes;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.link.NodeLinkFactory;
import io.baton.sentinel.link.PeerLinks;
import io.baton.sentinel.script.ScriptQueue;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.TiltDetector;
import java.util.function.Supplier;

/**
 * The parts that all groups of one sentinel share. Only the wiring reads it, and hands each part to those that need it.
 */
record SentinelComponents(
        SentinelEnvironment environment,
        Periods periods,
        LocalSentinel local,
        StateSaver saver,
        TiltDetector tilt,
        ScriptQueue scripts,
        SimulatedCrashes crashes,
        HostResolver resolver,
        NodeLinkFactory links,
        PeerLinks peerLinks) {
    static SentinelComponents create(
            SentinelState state,
            SentinelEnvironment environment,
            Supplier<SentinelState> currentState,
            Runnable onHostAddressChange) {
        Clock clock = environment.clock();
        SentinelEnvironment.Host host = environment.host();
        var periods = new Periods();
        var local = new LocalSentinel(state, environment.random(), host::port, host::password);
        var resolver = new HostResolver(clock, environment.dialer(), local, onHostAddressChange);
        state.lastKnownIps().forEach(resolver::remember);
        var links = new NodeLinkFactory(environment.dialer(), clock, resolver, periods, local);
        return new SentinelComponents(
                environment,
                periods,
                local,
                new StateSaver(environment.store(), clock, currentState, state.currentEpoch()),
                new TiltDetector(clock, periods, host::publish),
                new ScriptQueue(environment.scripts(), clock, periods, host::publish),
                new SimulatedCrashes(host::crash),
                resolver,
                links,
                new PeerLinks(links, clock, periods, local::peerLogin));
    }
}
