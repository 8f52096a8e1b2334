package io.baton.platform.sim;

import static java.util.Objects.requireNonNull;

import io.baton.platform.AddressInUseException;
import io.baton.platform.Cancellable;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.EventLoop;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.platform.HttpSite;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Port;
import io.baton.platform.Tls;
import io.baton.platform.TlsSettings;
import io.baton.protocol.Address;
import java.io.IOException;
import java.net.BindException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One process's sockets on the simulated network. It has plain TCP only, and takes HTTP requests as values. */
public final class SimulatedSockets implements Network {
    private static final List<String> WILDCARDS = List.of("0.0.0.0", "::");

    private final SimulatedNetwork network;
    private final SimulatedProcess process;
    private final SimulatedProcess beside;
    private final EventLoop loop;
    private final Map<Integer, HttpSite> sites = new HashMap<>();

    SimulatedSockets(SimulatedNetwork network, SimulatedProcess process, SimulatedProcess beside, EventLoop loop) {
        this.network = network;
        this.process = process;
        this.beside = beside;
        this.loop = loop;
    }

    public boolean servesHttp(int port) {
        return sites.containsKey(port);
    }

    /** Hands a request to the site on the port. The response comes as the simulation runs. */
    public CompletableFuture<HttpResponse> request(int port, HttpRequest request) {
        HttpSite site = requireNonNull(sites.get(port), "Nothing serves HTTP on that port");
        var response = new CompletableFuture<HttpResponse>();
        loop.executeDespiteHold(() -> site.serve(request, response::complete));
        return response;
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        return process.dial(address, timeoutMillis, listener);
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        return process.resolve(host, answer);
    }

    @Override
    public void dialWith(Supplier<DialSettings> settings) {
        // A simulated host has one address and no TLS, so there is nothing to choose.
    }

    @Override
    public Dialer dialer(DialSettings settings) {
        return process;
    }

    @Override
    public <T> CompletableFuture<T> converse(DialSettings settings, Conversation<T> conversation) {
        var result = new CompletableFuture<T>();
        beside.schedule(0, () -> conversation.begin(beside, beside, result::complete));
        return result;
    }

    @Override
    public List<String> resolveNow(String host) throws IOException {
        List<String> found = network.lookUp(host);
        if (found.isEmpty()) {
            throw new UnknownHostException(host + ": Name or service not known");
        }
        return found;
    }

    @Override
    public Port listen(Address address, int backlog, boolean usesTls, Consumer<Link> acceptor) throws IOException {
        if (!WILDCARDS.contains(address.host()) && !address.host().equals(process.host())) {
            throw new BindException("Cannot assign requested address");
        }
        int number = address.port() == 0 ? network.nextPort() : address.port();
        if (network.listeners().containsKey(new Address(process.host(), number))) {
            throw new AddressInUseException("Address already in use", null);
        }
        process.listen(number, acceptor);
        return new Port() {
            @Override
            public int number() {
                return number;
            }

            @Override
            public void close() {
                process.stopListening(number);
            }
        };
    }

    @Override
    public Port listen(Path file, int backlog, Consumer<Link> acceptor) throws IOException {
        throw new IOException("The simulated network has no Unix sockets");
    }

    @Override
    public HttpPorts serveHttp(HttpSite site) {
        return new SimulatedHttpPorts(site);
    }

    @Override
    public void rehearseHttp(Address address) throws IOException {
        listen(address, 0, false, Link::close).close();
    }

    @Override
    public Tls loadTls(TlsSettings settings) throws GeneralSecurityException {
        throw new GeneralSecurityException("The simulated network has no TLS");
    }

    @Override
    public void acceptWith(Tls tls) {
        // No TLS can have been loaded.
    }

    @Override
    public void keepAlive(int seconds) {
        // A simulated link sends no probes.
    }

    @Override
    public void startIoThreads(int count) {
        // One thread runs at a time, so the loop serves every link.
    }

    @Override
    public String multiplexer() {
        return "simulated";
    }

    /** Takes its ports, and hangs up on whoever dials them. */
    private final class SimulatedHttpPorts implements HttpPorts {
        private final HttpSite site;
        private final List<Port> ports = new ArrayList<>();

        SimulatedHttpPorts(HttpSite site) {
            this.site = site;
        }

        @Override
        public CompletableFuture<Void> open(Address address) {
            var opened = new CompletableFuture<Void>();
            loop.execute(() -> {
                try {
                    ports.add(listen(address, 0, false, Link::close));
                    sites.put(address.port(), site);
                    opened.complete(null);
                } catch (IOException failure) {
                    opened.completeExceptionally(failure);
                }
            });
            return opened;
        }

        @Override
        public CompletableFuture<Void> closeAll() {
            return CompletableFuture.runAsync(
                    () -> {
                        ports.forEach(Port::close);
                        ports.clear();
                        sites.values().removeIf(site::equals);
                    },
                    loop);
        }
    }
}
