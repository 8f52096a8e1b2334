package io.baton.server.ports;

import static io.baton.server.ports.BindLookup.ANY_IPV4;
import static io.baton.server.ports.BindLookup.ANY_IPV6;
import static java.util.Objects.requireNonNull;

import io.baton.platform.AddressInUseException;
import io.baton.platform.Disk;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Port;
import io.baton.protocol.Address;
import io.baton.server.client.ClientAcceptor;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Lookup;
import io.baton.server.config.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the listening sockets as {@code bind}, {@code port}, {@code tls-port} and {@code unixsocket} say. */
public final class ListeningPorts {
    private static final Logger LOG = LoggerFactory.getLogger(ListeningPorts.class);

    /** Its comparisons are written out, like those of {@link Address}. */
    private record Endpoint(Address address, boolean usesTls) {
        @Override
        public boolean equals(@Nullable Object object) {
            return object instanceof Endpoint other && address.equals(other.address) && usesTls == other.usesTls;
        }

        @Override
        public int hashCode() {
            return address.hashCode();
        }
    }

    private final Disk disk;
    private final Network network;
    private final Config config;
    private final ClientAcceptor clients;
    private final Map<Endpoint, Port> open = new HashMap<>();
    // The IP addresses that bind names, each with whether it may be unavailable.
    private Map<String, Boolean> hosts = Map.of();
    private Map<String, Boolean> hostsBefore = Map.of();
    private @Nullable List<String> resolvedWords;
    private @Nullable Port unixSocket;

    /** The links that were accepted during the start, and are not read yet. Null once that is over. */
    private @Nullable List<Link> early = new ArrayList<>();

    public ListeningPorts(Network network, Config config, ClientAcceptor clients, Disk disk) {
        this.disk = disk;
        this.network = network;
        this.config = config;
        this.clients = clients;
    }

    /** Throws a {@link ConfigException} that says which address could not be bound. */
    public void open() {
        Runnable keepAlive =
                () -> network.keepAlive(config.get(ClientOptions.TCP_KEEPALIVE).intValue());
        keepAlive.run();
        config.onChange(ClientOptions.TCP_KEEPALIVE, keepAlive);
        Runnable movePort = () -> rebind("Unable to listen on this port. Check server logs.");
        config.onChange(ClientOptions.PORT, movePort);
        config.onChange(TlsOptions.PORT, movePort);
        config.onChange(ClientOptions.BIND, () -> rebind("Failed to bind to specified addresses."));
        config.lookUpAhead(ClientOptions.BIND, () -> Optional.of(lookup()));
        network.startIoThreads(config.get(ClientOptions.IO_THREADS).intValue() - 1);
        bind();
        if (!config.get(ClientOptions.UNIX_SOCKET).isEmpty()) {
            openUnixSocket(config.path(config.get(ClientOptions.UNIX_SOCKET)));
        }
        if (!isOpen()) {
            throw new ConfigException("Configured to not listen anywhere, exiting.");
        }
    }

    /** Starts to read from the clients that have connected so far, and from later ones at once. */
    public void startReading() {
        List<Link> waiting = early;
        early = null;
        if (waiting != null) {
            waiting.forEach(Link::resumeReading);
        }
    }

    /** The system closes ports when the process ends, but would leave the socket's file. */
    public void removeUnixSocket() {
        if (unixSocket != null) {
            LOG.info("Removing the unix socket file.");
            unixSocket.close();
        }
    }

    public void close() {
        open.values().forEach(Port::close);
        open.clear();
        removeUnixSocket();
    }

    public boolean isOpen() {
        return !open.isEmpty() || unixSocket != null;
    }

    /** The IP addresses that need a socket, each with whether it may be unavailable. Names are looked up when bind changes. */
    public Map<String, Boolean> resolveBind() {
        List<String> words = config.get(ClientOptions.BIND);
        if (!words.equals(resolvedWords)) {
            Map<String, Boolean> found = config.isUndoing() ? hostsBefore : config.answer(lookup());
            hostsBefore = hosts;
            hosts = found;
            resolvedWords = words;
        }
        // Java's wildcard socket takes both IP versions, so one serves for both wildcards, and for any other address.
        return hasWildcard() ? Map.of(ANY_IPV4, false) : hosts;
    }

    /** Keeps the shared wildcard socket from letting in more than was asked for. */
    public boolean isBound(Address local) {
        return !hasWildcard()
                || hosts.containsKey(local.host().contains(":") ? ANY_IPV6 : ANY_IPV4)
                || hosts.containsKey(local.host());
    }

    private void rebind(String complaint) {
        try {
            bind();
        } catch (ConfigException failure) {
            throw new ConfigException(complaint, failure);
        }
    }

    private void bind() {
        Map<String, Boolean> toBind = resolveBind();
        Map<Endpoint, Boolean> wanted = new LinkedHashMap<>();
        for (Option<Long> option : List.of(ClientOptions.PORT, TlsOptions.PORT)) {
            int port = config.get(option).intValue();
            if (port != 0) {
                toBind.forEach((host, optional) ->
                        wanted.put(new Endpoint(new Address(host, port), option.equals(TlsOptions.PORT)), optional));
            }
        }
        for (Endpoint endpoint : List.copyOf(open.keySet())) {
            if (!wanted.containsKey(endpoint)) {
                requireNonNull(open.remove(endpoint)).close();
            }
        }
        wanted.keySet().removeAll(open.keySet());
        wanted.forEach(this::listen);
    }

    private void listen(Endpoint endpoint, boolean optional) {
        try {
            open.put(endpoint, network.listen(endpoint.address(), backlog(), endpoint.usesTls(), this::acceptIfBound));
        } catch (IOException failure) {
            String reason = String.valueOf(failure.getMessage());
            boolean inUse = failure instanceof AddressInUseException;
            LOG.warn(
                    "Warning: Could not create server TCP listening socket {}: {}",
                    endpoint.address(),
                    inUse ? "bind: Address already in use" : reason);
            if (inUse || !optional) {
                throw new ConfigException(
                        "Failed listening on port " + endpoint.address().port()
                                + (endpoint.usesTls() ? " (TLS)" : " (TCP)") + ", aborting.",
                        failure);
            }
        }
    }

    private void acceptIfBound(Link link) {
        if (isBound(link.localAddress())) {
            accept(link);
        } else {
            link.close();
        }
    }

    private void accept(Link link) {
        if (early != null && early.size() < backlog()) {
            link.pauseReading();
            early.add(link);
        }
        clients.accept(link);
    }

    private boolean hasWildcard() {
        return hosts.containsKey(ANY_IPV4) || hosts.containsKey(ANY_IPV6);
    }

    /** Finds what {@code bind} names now. */
    public Lookup<Map<String, Boolean>> lookup() {
        return new BindLookup(network, config.get(ClientOptions.BIND));
    }

    private void openUnixSocket(Path file) {
        long mode = config.get(ClientOptions.UNIX_SOCKET_MODE);
        try {
            disk.delete(file);
            unixSocket = network.listen(file, backlog(), this::accept);
            if (!config.get(ClientOptions.UNIX_SOCKET_GROUP).isEmpty()) {
                disk.setGroup(file, config.get(ClientOptions.UNIX_SOCKET_GROUP));
            }
            if (mode != 0) {
                disk.setMode(file, (int) mode);
            }
        } catch (IOException failure) {
            throw new ConfigException("Failed opening Unix socket " + file + ": " + failure.getMessage(), failure);
        }
        LOG.info("The server is now ready to accept connections at {}", file);
    }

    private int backlog() {
        return config.get(ClientOptions.TCP_BACKLOG).intValue();
    }
}
