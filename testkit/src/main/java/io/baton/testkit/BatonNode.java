package io.baton.testkit;

import io.baton.protocol.Address;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A server or a sentinel of a {@link BatonGroup}. It keeps its port and its files through restarts. */
public final class BatonNode {
    private final GroupResources resources;
    private final String kind;
    private final ReservedPort port = new ReservedPort();
    private volatile @Nullable NodeRun current;
    private boolean discarded;

    BatonNode(GroupResources resources, String kind) {
        this.resources = resources;
        this.kind = kind;
    }

    /** The loopback address. */
    public String host() {
        return ReservedPort.HOST;
    }

    /** The port for clients. */
    public int port() {
        return port.number();
    }

    /** The node as {@code host:port}. */
    public String address() {
        return host() + ":" + port();
    }

    /** Whether it is neither killed, shut down nor paused. */
    public boolean isRunning() {
        NodeRun run = current;
        return run != null && !run.isPaused();
    }

    /** Ends it as {@code kill -9} would: connections drop, the port refuses, and nothing more is saved. */
    public synchronized void kill() {
        NodeRun run = current;
        if (run != null) {
            current = null;
            resources.run(run::end);
            port.reserve();
        }
    }

    /**
     * Kills it if need be, starts it from its files, and returns once it has loaded them. Servers save no data unless
     * their {@linkplain BatonGroup.Builder#serverConfig configuration} says so.
     */
    public synchronized void restart() {
        if (discarded) {
            throw new IllegalStateException("The group of " + this + " is closed");
        }
        kill();
        try {
            resources.run(this::start);
        } catch (RuntimeException failure) {
            kill();
            throw failure;
        }
    }

    /** Freezes it as SIGSTOP would: connections stay open and new ones are accepted, but nothing is answered. */
    public synchronized void pause() {
        NodeRun run = current;
        if (run == null) {
            throw new IllegalStateException(this + " is not running");
        }
        run.pause();
    }

    /** Lets a paused node go on. */
    public synchronized void resume() {
        NodeRun run = current;
        if (run != null) {
            run.resume();
        }
    }

    @Override
    public String toString() {
        return kind + " " + address();
    }

    Path folder() {
        return resources.folder().resolve(kind + "-" + port());
    }

    Console console() {
        return new Console(new Address(host(), port()), resources.plan().password());
    }

    void writeConfiguration(List<String> lines) {
        try {
            Files.createDirectories(folder());
            Files.write(configurationFile(), lines);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    synchronized void discard() {
        discarded = true;
        try {
            kill();
        } finally {
            port.release();
        }
    }

    private void start() {
        String file = configurationFile().toString();
        boolean isSentinel = kind.equals("sentinel");
        var run = new NodeRun(resources, this, isSentinel ? List.of(file, "--sentinel") : List.of(file));
        current = run;
        run.start(port::release, () -> onShutdown(run));
        if (isSentinel) {
            // A pause of the whole JVM, as at a breakpoint, must not rule out failovers for the next 30 seconds.
            console().ask("SENTINEL", "DEBUG", "TILT-PERIOD", "1000", "INFO-PERIOD", "250");
        }
    }

    private synchronized void onShutdown(NodeRun run) {
        if (run.equals(current)) {
            kill();
        }
    }

    private Path configurationFile() {
        return folder().resolve(kind + ".conf");
    }
}
