package io.baton.it.harness;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.baton.server.harness.Resp;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.SocketFactory;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;

/** One server or sentinel, with a port, a folder and a configuration file that outlast its restarts. */
public final class Node {
    public static final String HOST = "127.0.0.1";
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final boolean sentinel;
    private final int port;
    private final Path folder;
    private final List<RespClient> clients = new CopyOnWriteArrayList<>();
    private Implementation implementation;
    private Path program;
    private List<String> credentials = List.of();
    private SocketFactory sockets = SocketFactory.getDefault();
    private String javaOptions = "";
    private List<String> wrapper = List.of();
    private int httpPort;
    private @Nullable Child process;

    Node(Implementation implementation, Path program, boolean sentinel, int port, Path folder) {
        this.implementation = implementation;
        this.program = program;
        this.sentinel = sentinel;
        this.port = port;
        this.folder = folder;
        configure("port " + port, "bind " + HOST, "dir \"" + folder + "\"");
    }

    /** Awaitility, with a timeout that a busy machine meets and a short poll. */
    public static ConditionFactory eventually() {
        return await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .pollInSameThread()
                .ignoreExceptionsInstanceOf(UncheckedIOException.class);
    }

    public Implementation implementation() {
        return implementation;
    }

    public int port() {
        return port;
    }

    public String portText() {
        return Integer.toString(port);
    }

    public Path folder() {
        return folder;
    }

    public Path configFile() {
        return folder.resolve(sentinel ? "sentinel.conf" : "redis.conf");
    }

    /** Appends lines to the configuration file, for the next start. */
    public Node configure(String... lines) {
        try {
            Files.write(configFile(), List.of(lines), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Stream.of(lines)
                .filter(line -> line.startsWith("requirepass "))
                .forEach(line -> authenticateWith(line.substring("requirepass ".length())));
        return this;
    }

    /** The arguments of the AUTH that new connections send; none for no AUTH. A requirepass line sets them too. */
    public Node authenticateWith(String... userAndPassword) {
        credentials = List.of(userAndPassword);
        return this;
    }

    /** Makes the node's port a TLS port, which new connections reach with these sockets. */
    public Node serveTlsOnly(SocketFactory clientSockets) {
        return connectWith(clientSockets).configure("port 0", "tls-port " + port);
    }

    /** Has new connections use these sockets. */
    public Node connectWith(SocketFactory clientSockets) {
        sockets = clientSockets;
        return this;
    }

    public Node serveHttp(int freePort) {
        httpPort = freePort;
        return configure("http-port " + freePort);
    }

    public int httpPort() {
        return httpPort;
    }

    /** Starts the process, again if it has ended, and waits until it has loaded its data. */
    public Node start(String... arguments) {
        return launch(arguments).awaitReady();
    }

    /** Starts the process without waiting for it. */
    public Node launch(String... arguments) {
        if (isAlive()) {
            throw new IllegalStateException(this + " is already running");
        }
        kill();
        List<String> command = new ArrayList<>(wrapper);
        command.add(program.toString());
        command.add(configFile().toString());
        command.addAll(List.of(arguments));
        if (sentinel) {
            command.add("--sentinel");
        }
        var builder = new ProcessBuilder(command).directory(folder.toFile());
        // Redis sorts text by the locale.
        builder.environment().put("LC_ALL", "C");
        builder.environment().put("BATON_JAVA_OPTS", javaOptions);
        process = new Child(builder, folder.resolve("output.log"));
        return this;
    }

    public Node withJavaOptions(String options) {
        javaOptions = options;
        return this;
    }

    /** Has the program started by this command, which gets the program's words after its own and must exec them. */
    public Node startedThrough(String... command) {
        wrapper = List.of(command);
        return this;
    }

    public Node awaitReady() {
        eventually().alias(this + " answers").until(() -> {
            if (!isAlive()) {
                throw new IllegalStateException(this + " exited:\n" + log());
            }
            return !call("PING").text().startsWith("LOADING");
        });
        return this;
    }

    /** Kills the process as kill -9 does, and waits until it is gone. */
    public void kill() {
        if (process != null) {
            process.close();
        }
    }

    /** Sends SIGTERM, and returns the exit code. */
    public int terminate() {
        signal("TERM");
        return awaitExit();
    }

    /** SIGTERM, then a new start. */
    public Node restart(String... arguments) {
        terminate();
        return start(arguments);
    }

    /** SIGTERM, then a start of the other program on the same files. */
    public Node restartAs(Implementation successor) {
        return restartWith(successor.executable());
    }

    public Node restartWith(Path successor) {
        assertThat(terminate()).as("exit code of %s", this).isZero();
        implementation =
                successor.equals(Implementation.BATON.executable()) ? Implementation.BATON : Implementation.REDIS;
        program = successor;
        return start();
    }

    public void freeze() {
        signal("STOP");
    }

    public void thaw() {
        signal("CONT");
    }

    public void signal(String name) {
        process().signal(name);
    }

    public int awaitExit() {
        return process().awaitExit(PATIENCE);
    }

    public boolean isAlive() {
        return process != null && process.isAlive();
    }

    public long pid() {
        return process().handle().pid();
    }

    /** A RESP2 connection, which is closed when the node's test ends. */
    public RespClient connect() {
        RespClient client = open();
        clients.add(client);
        return client;
    }

    public RespClient connect(int protocol) {
        RespClient client = connect();
        client.must("HELLO", Integer.toString(protocol));
        return client;
    }

    /** One command on a connection of its own. The reply may be an error. */
    public Resp call(String... words) {
        try (RespClient client = open()) {
            return client.call(words);
        }
    }

    /** Like {@link #call}, but an error fails the test. */
    public Resp must(String... words) {
        try (RespClient client = open()) {
            return client.must(words);
        }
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
        eventually()
                .untilAsserted(() ->
                        assertThat(info(field)).as("%s of %s", field, this).isEqualTo(value));
    }

    /** Waits until this replica follows the master and has applied all that the master has now. */
    public void awaitSyncWith(Node master) {
        awaitInfo("master_port", master.portText());
        awaitInfo("master_link_status", "up");
        long offset = master.infoNumber("master_repl_offset");
        eventually()
                .untilAsserted(() -> assertThat(infoNumber("slave_repl_offset"))
                        .as("offset of %s", this)
                        .isGreaterThanOrEqualTo(offset));
    }

    /** All that it has printed, in all its runs. */
    public String log() {
        return process == null ? "" : process.output();
    }

    public void awaitLog(String phrase) {
        eventually().alias(this + " logs " + phrase).until(() -> log().contains(phrase));
    }

    @Override
    public String toString() {
        return implementation + (sentinel ? " sentinel " : " server ") + port;
    }

    void discard() {
        clients.forEach(RespClient::close);
        kill();
    }

    private Child process() {
        return requireNonNull(process, this + " was never started");
    }

    private RespClient open() {
        RespClient client;
        try {
            client = new RespClient(sockets.createSocket(), HOST, port);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (!credentials.isEmpty()) {
            client.call(Stream.concat(Stream.of("AUTH"), credentials.stream()).toList());
        }
        return client;
    }
}
