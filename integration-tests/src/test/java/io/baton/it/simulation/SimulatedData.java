package io.baton.it.simulation;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.Position;
import io.baton.protocol.resp.Request;
import io.baton.replication.DataNode;
import io.baton.replication.MasterSession;
import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.replication.StreamPosition;
import java.util.function.BooleanSupplier;

/** A server's data for one run of its process, with its snapshots and its append-only file. */
final class SimulatedData implements DataNode {
    private final SimulatedServer server;
    private final World world;
    private final SimulatedProcess process;
    private final Disk disk;
    private Write data;
    private boolean failingOver;
    private long marks;
    private long syncedMarks;
    private long diskFreeMillis;

    SimulatedData(SimulatedServer server, Disk disk) {
        this.server = server;
        this.world = server.world;
        this.process = server.process;
        this.disk = disk;
        this.data = disk.data;
    }

    Write data() {
        return data;
    }

    void apply(Write write) {
        if (!data.equals(write.previous)) {
            throw new Promise.Broken(server + " applies " + write + " to " + data);
        }
        data = write;
    }

    /** The data reaches the disk first, so a crash can leave more of it than the last mark says. */
    BooleanSupplier mark(Position position) {
        Write written = data;
        long number = ++marks;
        long now = process.monotonicMillis();
        long startMillis = Math.max(now, diskFreeMillis);
        diskFreeMillis = Math.max(startMillis, now + world.diskMillis());
        process.schedule(startMillis - now, () -> disk.data = written);
        process.schedule(diskFreeMillis - now, () -> {
            disk.mark = position;
            syncedMarks = number;
            server.onFsync();
        });
        return () -> syncedMarks >= number;
    }

    @Override
    public void onRoleChanged() {
        server.onRoleChanged();
    }

    @Override
    public void pauseWrites(boolean paused) {
        failingOver = paused;
    }

    @Override
    public boolean writesArePaused() {
        return failingOver || server.holdsWrites();
    }

    @Override
    public long fsyncedOffset() {
        return -1;
    }

    @Override
    public MasterSession openSession(Link link, int database, Runnable onKilled) {
        return new MasterSession() {
            @Override
            public boolean isReady() {
                return true;
            }

            @Override
            public void apply(Request request) {
                if (request.get(0).is("write")) {
                    SimulatedData.this.apply(world.promise.withId((int) Decimal.parse(request.get(1))));
                }
            }

            @Override
            public void endBatch() {}

            @Override
            public void close() {}
        };
    }

    @Override
    public boolean canSnapshot() {
        return true;
    }

    @Override
    public SnapshotReader snapshot(
            StreamPosition position, SnapshotReader.SnapshotKind kind, SnapshotReader.Listener to) {
        Bytes content = Bytes.of(Integer.toString(data.id));
        return new SnapshotReader() {
            private Cancellable next = process.schedule(world.diskMillis(), () -> to.onReady(-1));
            private boolean sent;

            @Override
            public void read() {
                next = process.schedule(world.diskMillis(), sent ? to::onEnd : () -> to.onChunk(content));
                sent = true;
            }

            @Override
            public void cancel() {
                next.cancel();
            }
        };
    }

    @Override
    public SnapshotLoader load(StreamPosition position, long sizeBytes, SnapshotLoader.Listener listener) {
        return new SnapshotLoader() {
            private final StringBuilder content = new StringBuilder();
            private Cancellable loading = Cancellable.NOTHING;

            @Override
            public boolean write(Bytes chunk) {
                content.append(chunk);
                return true;
            }

            @Override
            public void finish() {
                loading = process.schedule(world.diskMillis(), () -> {
                    data = world.promise.withId(Integer.parseInt(content.toString()));
                    listener.onLoaded(0);
                });
            }

            @Override
            public void cancel() {
                loading.cancel();
            }
        };
    }
}
