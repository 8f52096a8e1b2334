package io.baton.server.process;

import io.baton.platform.EventLoop;
import io.baton.platform.disk.DiskErrors;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file that tells init scripts which process to signal. */
public final class PidFile {
    public static final Option<String> PIDFILE = Option.text("pidfile", "")
            .immutable()
            .summary("The file for the process id; for a daemon, /var/run/redis.pid unless given.");

    private static final Logger LOG = LoggerFactory.getLogger(PidFile.class);

    private final Optional<Path> path;
    private volatile boolean written;

    public PidFile(Config config) {
        String name =
                config.get(PIDFILE).isEmpty() && Daemon.isDetachedCopy() ? "/var/run/redis.pid" : config.get(PIDFILE);
        path = name.isEmpty() ? Optional.empty() : Optional.of(config.path(name));
    }

    /** Call once the ports are open, so that a second copy that cannot start leaves the first one's file alone. */
    public CompletableFuture<Void> write(EventLoop loop) {
        var done = new CompletableFuture<Void>();
        loop.offload(this::writeNow, outcome -> done.complete(null), done::completeExceptionally);
        return done;
    }

    private boolean writeNow() {
        try {
            if (path.isPresent()) {
                Files.writeString(path.get(), ProcessHandle.current().pid() + "\n");
                written = true;
            }
        } catch (IOException failure) {
            LOG.warn("Failed to write PID file: {}", DiskErrors.reason(failure));
        }
        return written;
    }

    /** Blocks. */
    public void remove() {
        try {
            if (written) {
                LOG.info("Removing the pid file.");
                Files.deleteIfExists(path.orElseThrow());
            }
        } catch (IOException failure) {
            LOG.warn("Failed to remove the PID file: {}", DiskErrors.reason(failure));
        }
    }
}
