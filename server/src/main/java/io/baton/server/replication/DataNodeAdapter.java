package io.baton.server.replication;

import io.baton.platform.Link;
import io.baton.protocol.peer.DataHistory;
import io.baton.replication.DataNode;
import io.baton.replication.MasterSession;
import io.baton.replication.Replication;
import io.baton.replication.RoleCause;
import io.baton.replication.SnapshotLoader;
import io.baton.replication.SnapshotReader;
import io.baton.server.client.Client;
import io.baton.server.command.ClientPause;
import io.baton.server.replication.ReplicationStorage.Intake;
import io.baton.store.codec.RdbDialect;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives the replication module what it needs of the server: snapshots, a pause, and a client for the master. */
final class DataNodeAdapter implements DataNode {
    private static final Logger LOG = LoggerFactory.getLogger(DataNodeAdapter.class);

    /** The stream is on disk up to this offset once that fsync is done. */
    private record Checkpoint(long offset, BooleanSupplier fsync) {}

    private final ReplicationContext server;
    private final Supplier<Replication> replication;
    private final Consumer<RoleCause> onRoleChanged;
    private final ClientPause.Reason failover;
    private @Nullable Checkpoint awaited;
    private long fsyncedOffset = -1;

    DataNodeAdapter(ReplicationContext server, Supplier<Replication> replication, Consumer<RoleCause> onRoleChanged) {
        this.server = server;
        this.replication = replication;
        this.onRoleChanged = onRoleChanged;
        failover = server.pause().newReason();
    }

    @Override
    public void onRoleChanged(RoleCause cause) {
        onRoleChanged.accept(cause);
    }

    @Override
    public void pauseWrites(boolean paused) {
        if (paused) {
            failover.impose(ClientPause.Scope.WRITES);
        } else {
            failover.lift();
        }
    }

    @Override
    public boolean writesArePaused() {
        return server.pause().isOn();
    }

    @Override
    public long fsyncedOffset() {
        if (!server.storage().hasAppendOnlyFile()) {
            forgetFsyncs();
        } else if (awaited == null || awaited.fsync().getAsBoolean()) {
            Checkpoint next =
                    new Checkpoint(replication.get().offset(), server.storage().fsyncOfWritesSoFar());
            Checkpoint reached = next.fsync().getAsBoolean() ? next : awaited;
            fsyncedOffset = reached == null ? -1 : reached.offset();
            awaited = next;
        }
        return fsyncedOffset;
    }

    @Override
    public MasterSession openSession(Link link, int database, Runnable onKilled) {
        // The offsets so far may be those of another history.
        forgetFsyncs();
        Client client = server.clients().master(link, onKilled);
        client.select(database >= 0 && database < server.keyspace().databaseCount() ? database : 0);
        if (replication.get().isMaster()) {
            // Serving them would be writes of this master's own, in the middle of another server's stream.
            server.clients().disconnectBlocked("UNBLOCKED this master is copying a replica");
        }
        return new MasterClient(server, client, replication.get());
    }

    @Override
    public boolean canSnapshot() {
        return server.storage().canSnapshot();
    }

    @Override
    public void abortOwnSnapshot() {
        server.storage().abortOwnSnapshot();
    }

    @Override
    public SnapshotReader snapshot(
            DataHistory position,
            SnapshotReader.SnapshotKind kind,
            boolean isForValkey,
            SnapshotReader.Listener listener) {
        return server.storage().snapshot(position, kind, isForValkey ? RdbDialect.VALKEY : RdbDialect.REDIS, listener);
    }

    @Override
    public boolean hasExpiringFields() {
        return server.keyspace().hasExpiringFields();
    }

    @Override
    public SnapshotLoader load(DataHistory position, long sizeBytes, SnapshotLoader.Listener listener) {
        Intake intake = intakeFor(position);
        String target = intake == Intake.THROUGH_DUMP_FILE ? "to disk" : "to parser";
        if (sizeBytes < 0) {
            LOG.info("MASTER <-> REPLICA sync: receiving streamed RDB from master with EOF {}", target);
        } else {
            LOG.info("MASTER <-> REPLICA sync: receiving {} bytes from master {}", sizeBytes, target);
        }
        return server.storage().load(intake, sizeBytes, listener);
    }

    private Intake intakeFor(DataHistory position) {
        // Old data is worth reading only if it is an earlier state of the same history.
        boolean sameHistory = position.id().equals(replication.get().historyId());
        return switch (server.config().get(ReplicationOptions.DISKLESS_LOAD)) {
            case DISABLED -> Intake.THROUGH_DUMP_FILE;
            case ON_EMPTY_DB -> server.keyspace().keyCount() == 0 ? Intake.FROM_SOCKET : Intake.THROUGH_DUMP_FILE;
            case FLUSHDB, FLUSH_BEFORE_LOAD -> Intake.FROM_SOCKET;
            case SWAPDB -> sameHistory ? Intake.FROM_SOCKET_BESIDE_READS : Intake.FROM_SOCKET;
        };
    }

    private void forgetFsyncs() {
        awaited = null;
        fsyncedOffset = -1;
    }
}
