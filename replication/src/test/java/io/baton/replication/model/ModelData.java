package io.baton.replication.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import io.baton.replication.DataNode;
import io.baton.replication.MasterSession;
import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.replication.StreamPosition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * Strings in numbered databases. APPEND is the one way to write, so a command that is lost, doubled, reordered or run
 * in the wrong database leaves a trace.
 */
public final class ModelData implements DataNode {
    private static final String TRAILER = "checksum ";

    private final Clock clock;
    private final Random random;
    private final Runnable onRoleChanged;
    private Map<String, String> values;
    private boolean failingOver;
    private boolean snapshotting;
    boolean writesHeld;

    public boolean clientsPaused;
    public boolean corruptsSnapshots;
    public long fsyncedOffset = -1;
    public int snapshotsTaken;

    ModelData(Clock clock, Random random, Map<String, String> values, Runnable onRoleChanged) {
        this.clock = clock;
        this.random = random;
        this.values = new TreeMap<>(values);
        this.onRoleChanged = onRoleChanged;
    }

    /** By {@code database/key}. */
    public Map<String, String> values() {
        return values;
    }

    void append(int database, String key, String text) {
        values.merge(database + "/" + key, text, String::concat);
    }

    @Override
    public void onRoleChanged() {
        onRoleChanged.run();
    }

    @Override
    public void pauseWrites(boolean paused) {
        failingOver = paused;
    }

    @Override
    public boolean writesArePaused() {
        return failingOver || clientsPaused || writesHeld;
    }

    @Override
    public long fsyncedOffset() {
        return fsyncedOffset;
    }

    @Override
    public MasterSession openSession(Link link, int database, Runnable onKilled) {
        return new Session(database);
    }

    @Override
    public boolean canSnapshot() {
        return !snapshotting;
    }

    @Override
    public SnapshotReader snapshot(
            StreamPosition position, SnapshotReader.SnapshotKind kind, SnapshotReader.Listener to) {
        snapshotting = true;
        snapshotsTaken++;
        var text = new StringBuilder().append(position.database()).append('\n');
        values.forEach(
                (key, value) -> text.append(key).append('=').append(value).append('\n'));
        int checksum = text.toString().hashCode() + (corruptsSnapshots ? 1 : 0);
        return new Reader(Bytes.of(text + TRAILER + checksum), kind, to);
    }

    @Override
    public SnapshotLoader load(StreamPosition position, long sizeBytes, SnapshotLoader.Listener listener) {
        return new Loader(listener);
    }

    private final class Session implements MasterSession {
        private int database;
        private List<Request> transaction;

        Session(int database) {
            this.database = database;
        }

        @Override
        public boolean isReady() {
            return !clientsPaused;
        }

        @Override
        public void apply(Request request) {
            Bytes name = request.get(0);
            if (name.is("exec")) {
                List<Request> queued = transaction;
                transaction = null;
                queued.forEach(this::apply);
            } else if (transaction != null) {
                transaction.add(request.copy());
            } else if (name.is("multi")) {
                transaction = new ArrayList<>();
            } else if (name.is("select")) {
                database = (int) Decimal.parse(request.get(1));
            } else if (name.is("append")) {
                append(database, request.get(1).toString(), request.get(2).toString());
            } else {
                assertThat(name).hasToString("ping");
            }
        }

        @Override
        public void endBatch() {}

        @Override
        public void close() {
            transaction = null;
        }
    }

    private final class Reader implements SnapshotReader {
        private final Listener listener;
        private Bytes rest;
        private Cancellable next;

        Reader(Bytes bytes, SnapshotKind kind, Listener listener) {
            this.rest = bytes;
            this.listener = listener;
            this.next = kind == SnapshotKind.DISK
                    ? clock.schedule(20 + random.nextInt(200), () -> listener.onReady(bytes.length()))
                    : clock.schedule(0, () -> listener.onReady(-1));
        }

        @Override
        public void read() {
            next = clock.schedule(random.nextInt(3), () -> {
                if (rest.isEmpty()) {
                    snapshotting = false;
                    listener.onEnd();
                    return;
                }
                Bytes chunk = rest.slice(0, Math.min(rest.length(), 1 + random.nextInt(16_000)));
                rest = rest.slice(chunk.length(), rest.length());
                listener.onChunk(chunk);
            });
        }

        @Override
        public void cancel() {
            snapshotting = false;
            next.cancel();
        }
    }

    private final class Loader implements SnapshotLoader {
        private final Listener listener;
        private final StringBuilder text = new StringBuilder();
        private boolean cancelled;

        Loader(Listener listener) {
            this.listener = listener;
        }

        @Override
        public boolean write(Bytes chunk) {
            text.append(chunk);
            boolean saturated = random.nextInt(4) == 0;
            if (saturated) {
                later(listener::onDrained);
            }
            return !saturated;
        }

        @Override
        public void finish() {
            later(() -> {
                String body = text.substring(0, text.lastIndexOf(TRAILER));
                if (!text.toString().equals(body + TRAILER + body.hashCode())) {
                    listener.onFailed("from socket: wrong checksum");
                    return;
                }
                values = new TreeMap<>();
                body.lines().skip(1).map(line -> line.split("=")).forEach(pair -> values.put(pair[0], pair[1]));
                listener.onLoaded(Integer.parseInt(body.substring(0, body.indexOf('\n'))));
            });
        }

        @Override
        public void cancel() {
            cancelled = true;
        }

        private void later(Runnable task) {
            clock.schedule(random.nextInt(20), () -> {
                if (!cancelled) {
                    task.run();
                }
            });
        }
    }
}
