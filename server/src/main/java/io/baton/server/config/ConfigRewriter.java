package io.baton.server.config;

import io.baton.platform.EventLoop;
import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Rewrites the configuration file on a worker, one rewrite at a time. Requests that come meanwhile share the next. */
public final class ConfigRewriter {
    /** Which options get a line if they have none. */
    public enum Extent {
        CHANGED,
        ALL
    }

    private final Config config;
    private final EventLoop loop;
    private final List<Consumer<Optional<String>>> waiting = new ArrayList<>();
    private final List<CompletableFuture<Void>> whenIdle = new ArrayList<>();
    private Extent nextExtent = Extent.CHANGED;
    private boolean writing;

    public ConfigRewriter(Config config, EventLoop loop) {
        this.config = config;
        this.loop = loop;
    }

    /** Calls back, with the reason if it failed, once the file has the values of now or later. There must be a file. */
    public void rewrite(Consumer<Optional<String>> done) {
        rewrite(Extent.CHANGED, done);
    }

    public void rewrite(Extent extent, Consumer<Optional<String>> done) {
        nextExtent = extent == Extent.ALL ? extent : nextExtent;
        waiting.add(done);
        if (!writing) {
            writing = true;
            // After the current command, so that a transaction's later changes are in the file too.
            loop.execute(this::writeNext);
        }
    }

    /** Completes once no rewrite is under way. */
    public CompletableFuture<Void> idle() {
        var idle = new CompletableFuture<Void>();
        if (writing) {
            whenIdle.add(idle);
        } else {
            idle.complete(null);
        }
        return idle;
    }

    private void writeNext() {
        List<Consumer<Optional<String>>> served = List.copyOf(waiting);
        waiting.clear();
        CapturedConfig rewrite = config.captureRewrite();
        Extent extent = nextExtent;
        nextExtent = Extent.CHANGED;
        loop.offload(
                () -> {
                    rewrite.write(extent);
                    return Optional.<String>empty();
                },
                success -> finish(served, success),
                failure -> finish(
                        served,
                        Optional.of(failure instanceof IOException io ? DiskErrors.reason(io) : failure.toString())));
    }

    private void finish(List<Consumer<Optional<String>>> served, Optional<String> failure) {
        served.forEach(done -> done.accept(failure));
        writing = !waiting.isEmpty();
        if (writing) {
            writeNext();
        }
        while (!writing && !whenIdle.isEmpty()) {
            whenIdle.remove(0).complete(null);
        }
    }
}
