package io.baton.server.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.disk.DiskErrors;
import io.baton.server.config.Config;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file that tells init scripts which process to signal. */
public final class PidFile {

    private static final Logger LOG = LoggerFactory.getLogger(PidFile.class);

    private final Disk disk;
    private final long processId;
    private final Optional<Path> path;
    private volatile boolean written;

    public PidFile(Config config, boolean isDaemon, Disk disk, long processId) {
        this.disk = disk;
        this.processId = processId;
        String name = config.get(ProcessOptions.PIDFILE).isEmpty() && isDaemon
                ? "/var/run/redis.pid"
                : config.get(ProcessOptions.PIDFILE);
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
                disk.write(path.get(), (processId + "\n").getBytes(UTF_8));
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
                disk.delete(path.orElseThrow());
            }
        } catch (IOException failure) {
            LOG.warn("Failed to remove the PID file: {}", DiskErrors.reason(failure));
        }
    }
}
