package io.baton.server.sentinel;

import io.baton.sentinel.Environment;
import io.baton.sentinel.SentinelState;
import io.baton.server.disk.DiskErrors;
import java.io.IOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the state on a thread of its own. The shared workers may all be waiting for a slow name server. */
public final class StateWriter implements Environment.Store {
    private static final Logger LOG = LoggerFactory.getLogger(StateWriter.class);
    private static final long IDLE_SECONDS = 60;

    private final StateFile file;
    private final Executor loop;
    private final Executor disk = new ThreadPoolExecutor(
            0, 1, IDLE_SECONDS, TimeUnit.SECONDS, new ArrayBlockingQueue<>(1), StateWriter::newThread);

    public StateWriter(StateFile file, Executor loop) {
        this.file = file;
        this.loop = loop;
    }

    @Override
    public void save(SentinelState state, Consumer<@Nullable String> done) {
        disk.execute(() -> {
            String failure = write(state);
            loop.execute(() -> done.accept(failure));
        });
    }

    private @Nullable String write(SentinelState state) {
        try {
            file.write(state);
            LOG.info("Sentinel new configuration saved on disk");
            return null;
        } catch (IOException | RuntimeException failure) {
            String reason = failure instanceof IOException io ? DiskErrors.reason(io) : failure.toString();
            LOG.warn("WARNING: Sentinel was not able to save the new configuration on disk!!!: {}", reason);
            return reason;
        }
    }

    private static Thread newThread(Runnable work) {
        var thread = new Thread(work, "sentinel-state");
        thread.setDaemon(true);
        return thread;
    }
}
