package io.baton.server.persistence;

import io.baton.net.transport.EventLoop;
import io.baton.server.command.Call;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.observe.Info;
import io.baton.server.rdb.Annotations;
import io.baton.server.rdb.RdbReader;
import io.baton.server.store.Keyspace;
import io.baton.server.type.Values;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds new data aside, on a worker, and swaps it in once it is whole. Meanwhile it may have commands refused. */
public final class Loading implements Gate {
    private static final Logger LOG = LoggerFactory.getLogger(Loading.class);
    private static final String REFUSAL = "LOADING Redis is loading the dataset in memory";

    /** Fills the new keyspace, on the worker. */
    interface Reader {
        Annotations read(Progress progress) throws IOException;
    }

    private final EventLoop loop;
    private final Config config;
    private final Keyspace keyspace;
    private final Values values;
    private final Dispatcher dispatcher;
    private final List<Runnable> listeners = new ArrayList<>();
    private @Nullable Load current;
    private long lastKeysLoaded;
    private long lastKeysExpired;
    private boolean holding;

    Loading(EventLoop loop, Config config, Keyspace keyspace, Values values, Dispatcher dispatcher) {
        this.loop = loop;
        this.config = config;
        this.keyspace = keyspace;
        this.values = values;
        this.dispatcher = dispatcher;
    }

    /** Whether commands are refused. */
    public boolean isRefusing() {
        return holding || (current != null && current.refusesClients);
    }

    /** The listener runs in each turn in which the data is replaced. */
    public void onReplaced(Runnable listener) {
        listeners.add(listener);
    }

    @Override
    public @Nullable String refusal(Call call) {
        return isRefusing() && !call.has(CommandFlag.LOADING) ? REFUSAL : null;
    }

    /** Refuses commands, or stops doing so, whatever is being loaded. For start-up. */
    void hold(boolean on) {
        holding = on;
    }

    /** The size is -1 if unknown. Neither callback runs after a cancel. */
    Load start(long sizeBytes, Reader reader, Consumer<Annotations> onLoaded, Consumer<Throwable> onFailed) {
        var load = new Load(sizeBytes);
        current = load;
        ExecutorService worker = Workers.newThread("baton-load");
        worker.execute(() -> {
            try {
                Annotations annotations = reader.read(load.progress);
                loop.execute(() -> load.end(
                        () -> install(load.progress, () -> onLoaded.accept(annotations)), load.progress.staged::close));
            } catch (IOException | RuntimeException | OutOfMemoryError failure) {
                load.progress.staged.close();
                loop.execute(() -> load.end(() -> onFailed.accept(failure), () -> {}));
            }
        });
        worker.shutdown();
        return load;
    }

    /** Holds the loop; for {@code DEBUG RELOAD}. The caller installs the result or closes it. */
    Keyspace readNow(InputStream source) throws IOException {
        var progress = new Progress();
        try {
            progress.readDump(source);
        } catch (IOException | RuntimeException | OutOfMemoryError failure) {
            progress.staged.close();
            throw failure;
        }
        recordCounts(progress.keysLoaded, 0);
        return progress.staged;
    }

    void recordCounts(long keysLoaded, long keysExpired) {
        lastKeysLoaded = keysLoaded;
        lastKeysExpired = keysExpired;
        LOG.info("Done loading RDB, keys loaded: {}, keys expired: {}.", keysLoaded, keysExpired);
    }

    void addTo(Info.Fields fields) {
        fields.add("loading", isRefusing())
                .add("async_loading", current != null && !isRefusing())
                .add("rdb_last_load_keys_expired", lastKeysExpired)
                .add("rdb_last_load_keys_loaded", lastKeysLoaded);
        if (current != null) {
            long loaded = current.progress.bytesLoaded;
            long total = Math.max(0, current.sizeBytes);
            long elapsedSeconds = (loop.wallMillis() - current.startedMillis) / 1000;
            fields.add("loading_start_time", current.startedMillis / 1000)
                    .add("loading_total_bytes", total)
                    .add("loading_rdb_used_mem", 0)
                    .add("loading_loaded_bytes", loaded)
                    .addDecimal("loading_loaded_perc", total == 0 ? 0 : 100.0 * loaded / total)
                    .add(
                            "loading_eta_seconds",
                            elapsedSeconds == 0 ? 1 : elapsedSeconds * Math.max(0, total - loaded) / (loaded + 1));
        }
    }

    private void install(Progress progress, Runnable then) {
        dispatcher.runInBackground(() -> {
            keyspace.replaceWith(progress.staged);
            if (!holding) {
                recordCounts(progress.keysLoaded, 0);
            }
            then.run();
            listeners.forEach(Runnable::run);
        });
    }

    /** One load, as the loop sees it. */
    final class Load {
        private final Progress progress = new Progress();
        private final long sizeBytes;
        private final long startedMillis = loop.wallMillis();
        private boolean refusesClients;

        private Load(long sizeBytes) {
            this.sizeBytes = sizeBytes;
        }

        void refuseClients() {
            refusesClients = true;
        }

        void cancel() {
            progress.cancelled = true;
            current = current == this ? null : current;
        }

        private void end(Runnable outcome, Runnable ifCancelled) {
            boolean cancelled = progress.cancelled;
            cancel();
            (cancelled ? ifCancelled : outcome).run();
        }
    }

    /** One load, as its worker sees it. */
    final class Progress {
        private static final int KEYS_PER_REPORT = 64;

        private final Keyspace staged = keyspace.sibling();
        private final Values stagedValues = values.sibling();
        private final boolean verifiesChecksum = config.get(PersistenceOptions.CHECKSUM);
        private final Setting<Long> delay = config.setting(PersistenceOptions.KEY_LOAD_DELAY);
        private volatile long bytesLoaded;
        private volatile boolean cancelled;
        private long keysLoaded;

        Annotations readDump(InputStream source) throws IOException {
            var reader = new RdbReader(source, staged, stagedValues);
            Annotations annotations = reader.read(verifiesChecksum, () -> {
                if (cancelled) {
                    throw new CancellationException();
                }
                if (keysLoaded % KEYS_PER_REPORT == 0) {
                    bytesLoaded = reader.offset();
                }
                Workers.delay(delay.get(), keysLoaded, reader.keysLoaded());
                keysLoaded = reader.keysLoaded();
            });
            bytesLoaded = reader.offset();
            return annotations;
        }
    }
}
