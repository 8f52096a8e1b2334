package io.baton.server.sentinel;

import io.baton.platform.EventLoop;
import io.baton.platform.Worker;
import io.baton.platform.Workers;
import io.baton.platform.disk.DiskErrors;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.StateStore;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the state on a thread of its own. The shared workers may all be waiting for a slow name server. */
public final class StateWriter implements StateStore {
    private static final Logger LOG = LoggerFactory.getLogger(StateWriter.class);

    private final SentinelStateFile file;
    private final Executor loop;
    private final Worker worker;

    // Of the worker. A write that fails is retried every second, and is logged once.
    private @Nullable String lastFailure;

    public StateWriter(SentinelStateFile file, EventLoop loop, Workers workers) {
        this.file = file;
        this.loop = loop;
        worker = workers.newWorker("baton-sentinel-state");
    }

    @Override
    public void save(SentinelState state, Consumer<@Nullable String> done) {
        worker.execute(() -> {
            String failure = write(state);
            lastFailure = failure;
            loop.execute(() -> done.accept(failure));
        });
    }

    private @Nullable String write(SentinelState state) {
        try {
            if (file.write(state) || lastFailure != null) {
                LOG.info("Sentinel new configuration saved on disk");
            }
            return null;
        } catch (IOException | RuntimeException failure) {
            String reason = failure instanceof IOException io ? DiskErrors.reason(io) : failure.toString();
            if (!reason.equals(lastFailure)) {
                LOG.warn(
                        "WARNING: Sentinel was not able to save the new configuration on disk!!!: {}."
                                + " It casts no vote and leads no failover until it can write {}.",
                        reason,
                        file.path());
            }
            return reason;
        }
    }
}
