package io.baton.server.http;

import static java.util.Objects.requireNonNull;

import io.baton.platform.AddressInUseException;
import io.baton.platform.EventLoop;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.platform.HttpSite;
import io.baton.platform.Network;
import io.baton.platform.Tls;
import io.baton.protocol.Address;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Lookup;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Phase;
import io.baton.server.ports.ListeningPorts;
import io.baton.server.ports.TlsSetup;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens {@code http-port}, on the same addresses and with the same TLS as the node's other ports. */
public final class HttpService implements Feature, HttpSite {
    private static final Logger LOG = LoggerFactory.getLogger(HttpService.class);
    private static final String UNAVAILABLE = "Unable to listen on this port. Check server logs.";

    private final Network network;
    private final Config config;
    private final EventLoop loop;
    private final ListeningPorts listeners;
    private final TlsSetup tlsSetup;
    private final Supplier<Routes> newRoutes;
    private @Nullable Routes routes;
    private @Nullable HttpPorts ports;
    private CompletableFuture<Void> binding = CompletableFuture.completedFuture(null);
    private boolean rebindIsQueued;
    private int openPort;

    /** Tries a new port, so that {@code CONFIG SET} can refuse one that is taken before it gives up the old. */
    private record PortTrial(Network network, Lookup<Map<String, Boolean>> hosts, int port) implements Lookup<Boolean> {
        @Override
        public Boolean run() {
            hosts.run().forEach((host, optional) -> {
                var address = new Address(host, port);
                try {
                    network.rehearseHttp(address);
                } catch (IOException failure) {
                    if (isFatal(address, optional, failure)) {
                        throw new ConfigException(UNAVAILABLE, failure);
                    }
                }
            });
            return true;
        }
    }

    /** While the port is off, no route is made, and no HTTP server is loaded. */
    public HttpService(
            Config config,
            EventLoop loop,
            ListeningPorts listeners,
            TlsSetup tlsSetup,
            Supplier<Routes> newRoutes,
            Network network) {
        this.network = network;
        this.config = config;
        this.loop = loop;
        this.listeners = listeners;
        this.tlsSetup = tlsSetup;
        this.newRoutes = newRoutes;
    }

    @Override
    public void install(Extensions node) {
        node.awaitAt(Phase.PREPARE, this::open);
    }

    /** Comes before the other ports open. Fails with a {@link ConfigException}. */
    private CompletableFuture<Void> open() {
        config.onChange(ClientOptions.BIND, this::rebind);
        config.onChange(ClientOptions.HTTP_PORT, this::move);
        config.lookUpAhead(ClientOptions.HTTP_PORT, () -> Optional.of(trial()));
        if (port() == 0) {
            return binding;
        }
        binding = bind();
        return binding.thenCompose(bound ->
                WarmUpRequest.run(loop, network, listeners.resolveBind().keySet(), port(), tls()));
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
        requireNonNull(routes).serve(request, respond);
    }

    /** Each change has a lookup, even where there is nothing to try, so that its reply waits for the move. */
    private Lookup<Boolean> trial() {
        return port() == 0 || port() == openPort ? () -> true : new PortTrial(network, listeners.lookup(), port());
    }

    private void move() {
        if (binding.isDone() && port() == openPort) {
            return;
        }
        if (port() != 0 && (port() == config.get(ClientOptions.PORT) || port() == config.get(TlsOptions.PORT))) {
            // The trial cannot see a port that the same command is about to open.
            throw new ConfigException(UNAVAILABLE);
        }
        if (!config.isUndoing()) {
            config.answer(trial());
        }
        long before = openPort;
        long wanted = port();
        rebind();
        config.takeEffectWith(binding.whenComplete((bound, failure) -> {
            // Something took the port after its trial.
            if (failure != null && port() == wanted) {
                config.set(ClientOptions.HTTP_PORT, before);
                rebind();
            }
        }));
    }

    /** Vert.x binds in a later turn, with the options as they are then. */
    private void rebind() {
        if (rebindIsQueued) {
            return;
        }
        rebindIsQueued = true;
        binding = binding.exceptionally(logged -> null)
                .thenCompose(settled -> ports == null ? CompletableFuture.completedFuture(null) : ports.closeAll())
                .thenComposeAsync(
                        closed -> {
                            rebindIsQueued = false;
                            return bind();
                        },
                        loop);
    }

    private CompletableFuture<Void> bind() {
        int port = port();
        openPort = 0;
        if (port == 0) {
            return CompletableFuture.completedFuture(null);
        }
        if (ports == null) {
            routes = newRoutes.get();
            ports = network.serveHttp(this);
        }
        return CompletableFuture.allOf(listeners.resolveBind().entrySet().stream()
                        .map(host -> listen(new Address(host.getKey(), port), host.getValue()))
                        .toArray(CompletableFuture<?>[]::new))
                .thenRun(() -> {
                    openPort = port;
                    LOG.info("Serving {} on port {}.", tls() == null ? "HTTP" : "HTTPS", port);
                });
    }

    private CompletableFuture<Void> listen(Address address, boolean optional) {
        return requireNonNull(ports).open(address).exceptionally(failure -> {
            if (isFatal(address, optional, failure)) {
                throw new ConfigException("Failed listening on port " + address.port() + " (HTTP), aborting.", failure);
            }
            return null;
        });
    }

    private static boolean isFatal(Address address, boolean optional, Throwable failure) {
        LOG.warn("Warning: Could not create server HTTP listening socket {}: {}", address, failure.getMessage());
        return !optional || failure instanceof AddressInUseException;
    }

    private int port() {
        return config.get(ClientOptions.HTTP_PORT).intValue();
    }
}
