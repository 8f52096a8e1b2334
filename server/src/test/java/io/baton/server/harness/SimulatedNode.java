package io.baton.server.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.platform.sim.SimulatedDisk;
import io.baton.platform.sim.SimulatedLink;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedPlatform;
import io.baton.protocol.Address;
import io.baton.server.EmbeddedNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One server or sentinel on a simulated host of its own, with a disk and a configuration that outlast its restarts. */
public final class SimulatedNode {
    /** The node's {@code dir}. */
    public static final Path FOLDER = Path.of("/data");

    private static final String LOOPBACK = "127.0.0.1";
    private static final int HTTP_PORT = 8080;
    private static final int HTTP_CLIENT_PORT = 50_000;

    private final SimulatedNodes nodes;
    private final SimulatedNetwork network;
    private final SimulatedDisk disk = new SimulatedDisk();
    private final StringBuilder log = new StringBuilder();

    private final List<Consumer<String>> logListeners = new ArrayList<>();
    private final boolean isSentinel;
    private Address address;
    private List<String> credentials = List.of();
    private SimulatedPlatform platform;

    SimulatedNode(SimulatedNodes nodes, Address address, boolean isSentinel) {
        this.nodes = nodes;
        this.address = address;
        this.isSentinel = isSentinel;
        network = nodes.network();
        write(configFile(), "");
        configure("port " + address.port(), "dir " + FOLDER, "protected-mode no");
    }

    public Address address() {
        return address;
    }

    public String host() {
        return address.host();
    }

    public int port() {
        return address.port();
    }

    public String portText() {
        return Integer.toString(port());
    }

    /** Gives it another IP address, for the next start. */
    public void moveTo(String newHost) {
        address = new Address(newHost, port());
    }

    public SimulatedDisk disk() {
        return disk;
    }

    /** That of the latest run: to move its wall clock or install a script. */
    public SimulatedPlatform platform() {
        return requireNonNull(platform, this + " was never started");
    }

    public Path configFile() {
        return FOLDER.resolve(isSentinel ? "sentinel.conf" : "redis.conf");
    }

    /** A file's content, with one char per byte. */
    public String read(Path file) {
        String content = disk.contents().get(FOLDER.resolve(file));
        if (content == null) {
            throw new UncheckedIOException(new NoSuchFileException(file + " on " + this));
        }
        return content;
    }

    /** The file in which a server keeps what its guards know. */
    public Path stateFile() {
        return FOLDER.resolve("baton-" + port() + ".state");
    }

    /** Creates or overwrites a file, and the folders above it. */
    public SimulatedNode write(Path file, String content) {
        try {
            disk.createFolders(FOLDER.resolve(file).getParent());
            disk.write(FOLDER.resolve(file), content.getBytes(ISO_8859_1));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return this;
    }

    /** Appends lines to the configuration file, for the next start. */
    public SimulatedNode configure(String... lines) {
        for (String line : lines) {
            write(configFile(), read(configFile()) + line + "\n");
            if (line.startsWith("requirepass ")) {
                authenticateWith(line.substring("requirepass ".length()));
            }
        }
        return this;
    }

    /** The arguments of the AUTH that new connections send; none for no AUTH. A requirepass line sets them too. */
    public SimulatedNode authenticateWith(String... userAndPassword) {
        credentials = List.of(userAndPassword);
        return this;
    }

    /** Opens the port for {@link #httpGet} at the next start. */
    public SimulatedNode serveHttp() {
        return configure("http-port " + HTTP_PORT);
    }

    /** Starts the node and waits until it has loaded its data. Throws what keeps it from starting. */
    public SimulatedNode start(String... arguments) {
        CompletableFuture<Void> serving = launch(arguments);
        nodes.runUntil(this + " starts", () -> serving.isDone() || !isAlive());
        try {
            serving.getNow(null);
        } catch (CompletionException failure) {
            kill();
            throw failure.getCause() instanceof RuntimeException refusal ? refusal : failure;
        }
        return this;
    }

    /** Starts the node without letting time pass. The result completes once it serves. */
    public CompletableFuture<Void> launch(String... arguments) {
        if (isAlive()) {
            throw new IllegalStateException(this + " is already running");
        }
        List<String> commandLine = new ArrayList<>(List.of(configFile().toString()));
        commandLine.addAll(List.of(arguments));
        if (isSentinel) {
            commandLine.add("--sentinel");
        }
        var run = new SimulatedPlatform(network, host(), disk);
        var node = new EmbeddedNode(commandLine, run.disk());
        platform = run;
        var serving = new CompletableFuture<Void>();
        CompletableFuture.completedFuture(node)
                .thenComposeAsync(
                        starting -> {
                            starting.build(run).whenComplete((stopped, failure) -> {
                                if (failure != null) {
                                    serving.completeExceptionally(new CompletionException(failure));
                                }
                                // The process exits once its loop's turn is over.
                                network.after(0, run::kill);
                            });
                            return starting.start();
                        },
                        run.loop())
                .whenComplete((started, failure) -> {
                    if (failure == null) {
                        serving.complete(null);
                    } else {
                        serving.completeExceptionally(failure);
                    }
                });
        return serving;
    }

    /** Waits until a node that was launched has loaded its data. */
    public SimulatedNode awaitReady() {
        nodes.eventually(() -> assertThat(call("PING").text()).doesNotStartWith("LOADING"));
        return this;
    }

    /** As SIGSTOP does. */
    public void freeze() {
        platform().freeze();
    }

    public void thaw() {
        platform().thaw();
    }

    /** Its own ends of its open connections. */
    public List<SimulatedLink> links() {
        return network.links().stream()
                .filter(link ->
                        link.owner().host().equals(host()) && link.owner().isAlive())
                .toList();
    }

    public boolean isAlive() {
        return platform != null && platform.isAlive();
    }

    /** As kill -9 does. */
    public void kill() {
        if (platform != null) {
            platform.kill();
        }
    }

    /** Sends {@code SHUTDOWN} with these flags, and waits for the exit. */
    public void shutDown(String... flags) {
        try (SimulatedConnection connection = connect()) {
            connection.send(prepend("SHUTDOWN", List.of(flags)));
            nodes.runUntil(this + " exits", () -> !isAlive());
        }
    }

    /** {@code SHUTDOWN}, then a new start on the same disk. */
    public SimulatedNode restart(String... arguments) {
        shutDown();
        return start(arguments);
    }

    /** A RESP2 connection, which the node sees as local. */
    public SimulatedConnection connect() {
        return connectFrom(LOOPBACK);
    }

    public SimulatedConnection connect(int protocol) {
        SimulatedConnection connection = connect();
        connection.must("HELLO", Integer.toString(protocol));
        return connection;
    }

    /** A RESP2 connection from this IP address. */
    public SimulatedConnection connectFrom(String clientHost) {
        var connection = new SimulatedConnection(network, clientHost, address);
        if (!credentials.isEmpty()) {
            connection.call(prepend("AUTH", credentials));
        }
        return connection;
    }

    /** One command on a connection of its own. The reply may be an error. */
    public Resp call(String... words) {
        try (SimulatedConnection connection = connect()) {
            return connection.call(words);
        }
    }

    /** Like {@link #call}, but an error fails the test. */
    public Resp must(String... words) {
        try (SimulatedConnection connection = connect()) {
            return connection.must(words);
        }
    }

    /** A request from the node's own host. */
    public HttpResponse httpGet(String path) {
        if (!isAlive() || !platform.network().servesHttp(HTTP_PORT)) {
            throw new UncheckedIOException(new ConnectException(this + " serves no HTTP"));
        }
        var request = new HttpRequest("GET", path, Map.of(), Map.of(), "", new Address(LOOPBACK, HTTP_CLIENT_PORT));
        CompletableFuture<HttpResponse> response = platform.network().request(HTTP_PORT, request);
        nodes.runUntil(this + " answers GET " + path, response::isDone);
        return response.join();
    }

    /** Every field of INFO. */
    public Map<String, String> info() {
        return must("INFO", "everything").infoFields();
    }

    /** One field of INFO; empty if it is absent. */
    public String info(String field) {
        return info().getOrDefault(field, "");
    }

    public long infoNumber(String field) {
        return Long.parseLong(info(field));
    }

    public void awaitInfo(String field, String value) {
        nodes.eventually(
                () -> assertThat(info(field)).as("%s of %s", field, this).isEqualTo(value));
    }

    /** Waits until this replica follows the master and has applied all that the master has now. */
    public void awaitSyncWith(SimulatedNode master) {
        awaitInfo("master_host", master.host());
        awaitInfo("master_port", master.portText());
        awaitInfo("master_link_status", "up");
        long offset = master.infoNumber("master_repl_offset");
        nodes.eventually(() -> assertThat(infoNumber("slave_repl_offset")).isGreaterThanOrEqualTo(offset));
    }

    /** Like {@link #awaitSyncWith}, and checks that both then hold the same data. */
    public void awaitCopyOf(SimulatedNode master) {
        awaitSyncWith(master);
        assertThat(must("DEBUG", "DIGEST")).as("the digest of %s", this).isEqualTo(master.must("DEBUG", "DIGEST"));
    }

    /** What this node has logged in all its runs, at the level of notice and above. */
    public String log() {
        return log.toString();
    }

    /** The listener gets each entry while the node is logging it, so it must not talk to a node or kill one. */
    public void onLog(Consumer<String> listener) {
        logListeners.add(listener);
    }

    public void awaitLog(String phrase) {
        nodes.eventually(() -> assertThat(log()).as("log of %s", this).contains(phrase));
    }

    @Override
    public String toString() {
        return (isSentinel ? "sentinel " : "server ") + address;
    }

    void keepIfOwn(String logEntry) {
        if (platform != null && platform.isCaller()) {
            log.append(logEntry);
            logListeners.forEach(listener -> listener.accept(logEntry));
        }
    }

    private static List<String> prepend(String command, List<String> arguments) {
        return Stream.concat(Stream.of(command), arguments.stream()).toList();
    }
}
