package io.baton.server.http;

import io.baton.platform.AddressInUseException;
import io.baton.platform.Clock;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.platform.HttpSite;
import io.baton.platform.Network;
import io.baton.platform.Tls;
import io.baton.protocol.Address;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Phase;
import io.baton.server.ports.ListeningPorts;
import io.baton.server.ports.TlsSetup;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens {@code http-port}, on the same addresses and with the same TLS as the node's other ports. */
public final class HttpService implements Feature, HttpSite {
    private static final Logger LOG = LoggerFactory.getLogger(HttpService.class);

    private final Network network;
    private final Config config;
    private final Clock clock;
    private final ListeningPorts listeners;
    private final TlsSetup tlsSetup;
    private final Routes routes;
    private final HttpPorts ports;
    private CompletableFuture<Void> binding = CompletableFuture.completedFuture(null);
    private boolean rebindIsQueued;

    public HttpService(
            Config config, Clock clock, ListeningPorts listeners, TlsSetup tlsSetup, Routes routes, Network network) {
        this.network = network;
        this.config = config;
        this.clock = clock;
        this.listeners = listeners;
        this.tlsSetup = tlsSetup;
        this.routes = routes;
        ports = network.serveHttp(this);
    }

    @Override
    public void install(Extensions node) {
        node.awaitAt(Phase.PREPARE, this::open);
    }

    /** Comes before the other ports open. Fails with a {@link ConfigException}. */
    private CompletableFuture<Void> open() {
        config.onChange(ClientOptions.BIND, this::rebind);
        Map<String, Boolean> hosts = listeners.resolveBind();
        binding = bind(hosts);
        return binding.thenCompose(bound -> WarmUpRequest.run(clock, network, hosts.keySet(), port(), tls()))
                .thenRun(() -> LOG.info("Serving {} on port {}.", tls() == null ? "HTTP" : "HTTPS", port()));
    }

    @Override
    public boolean isServedAt(Address local) {
        return listeners.isBound(local);
    }

    @Override
    public @Nullable Tls tls() {
        return tlsSetup.forHttp();
    }

    @Override
    public void serve(HttpRequest request, Consumer<HttpResponse> respond) {
        routes.serve(request, respond);
    }

    /** Vert.x binds later, so {@code CONFIG SET} has replied by then, and a failure is only logged. */
    private void rebind() {
        if (rebindIsQueued) {
            return;
        }
        rebindIsQueued = true;
        binding = binding.exceptionally(logged -> null)
                .thenCompose(settled -> ports.closeAll())
                .thenCompose(closed -> {
                    rebindIsQueued = false;
                    return bind(listeners.resolveBind());
                });
    }

    private CompletableFuture<Void> bind(Map<String, Boolean> hosts) {
        return CompletableFuture.allOf(hosts.entrySet().stream()
                .map(host -> listen(new Address(host.getKey(), port()), host.getValue()))
                .toArray(CompletableFuture<?>[]::new));
    }

    private CompletableFuture<Void> listen(Address address, boolean optional) {
        return ports.open(address).exceptionally(failure -> {
            String reason = String.valueOf(failure.getMessage());
            LOG.warn("Warning: Could not create server HTTP listening socket {}: {}", address, reason);
            if (!optional || failure instanceof AddressInUseException) {
                throw new ConfigException("Failed listening on port " + port() + " (HTTP), aborting.", failure);
            }
            return null;
        });
    }

    private int port() {
        return config.get(ClientOptions.HTTP_PORT).intValue();
    }
}
