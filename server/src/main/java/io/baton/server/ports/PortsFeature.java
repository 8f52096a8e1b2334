package io.baton.server.ports;

import io.baton.platform.EventLoop;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Phase;

/** Opens the ports that the options name, with TLS if they ask for it, and closes them at the end. */
public final class PortsFeature implements Feature {
    /** Clients wait this long for the start to end, so that a node with little to load never answers -LOADING. */
    private static final long QUICK_START_MILLIS = 500;

    private final EventLoop loop;
    private final OwnProcess process;
    private final Config config;
    private final TlsSetup tls;
    private final ListeningPorts listeners;
    private long renewedMillis;

    public PortsFeature(Config config, TlsSetup tls, ListeningPorts listeners, Platform platform) {
        loop = platform.loop();
        renewedMillis = loop.monotonicMillis();
        process = platform.process();
        this.config = config;
        this.tls = tls;
        this.listeners = listeners;
    }

    @Override
    public void install(Extensions node) {
        node.at(Phase.CHECK, tls::check);
        node.at(Phase.PREPARE, () -> OpenFileLimit.enforce(config, process.openFileLimit()));
        node.at(Phase.PREPARE, tls::start);
        node.at(Phase.LISTEN, () -> {
            listeners.open();
            loop.schedule(QUICK_START_MILLIS, listeners::startReading);
        });
        node.at(Phase.SERVE, listeners::startReading);
        node.at(Phase.STOP, listeners::removeUnixSocket);
        node.at(Phase.HALT, listeners::close);
        node.every(1000, this::renewTlsIfDue);
    }

    private void renewTlsIfDue() {
        long periodMillis = 1000 * config.get(TlsOptions.RELOAD_SECONDS);
        if (periodMillis > 0 && loop.monotonicMillis() - renewedMillis >= periodMillis) {
            renewedMillis = loop.monotonicMillis();
            tls.renew(loop);
        }
    }
}
